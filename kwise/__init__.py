"""Build small-bias spaces, hash families, resilient functions and extractors, and prove their parameters."""
