"""Errors, exact numbers and safe file writes, for every layer."""
