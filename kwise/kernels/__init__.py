"""Numba loops over plain arrays; the only layer that knows the CPU."""
