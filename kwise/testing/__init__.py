"""Hypothesis strategies and assertions for your own tests."""
