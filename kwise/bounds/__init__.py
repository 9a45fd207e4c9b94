"""The theorems as functions, numeric and symbolic."""
