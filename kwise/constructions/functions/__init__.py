"""Resilient functions, and the large sets of sample spaces that they correspond to."""
