"""The likeliest nonzero word of a random code: the measurement behind both universalities."""
