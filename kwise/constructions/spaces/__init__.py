"""Small-bias and almost k-wise independent sample spaces."""
