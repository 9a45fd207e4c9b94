"""Verifiers, which measure an object without knowing the theorem behind it."""
