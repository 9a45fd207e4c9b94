"""Constructions, which return objects with claims, and the planners that choose among them."""
