"""The theorems as functions, numeric and symbolic."""

from kwise.bounds.extraction import extractable_bits, extraction_error, parity_distance, required_min_entropy
from kwise.bounds.space_sizes import rao

__all__ = ["extractable_bits", "extraction_error", "parity_distance", "rao", "required_min_entropy"]
