"""The theorems as functions, numeric and symbolic."""

from kwise.bounds.space_sizes import rao

__all__ = ["rao"]
