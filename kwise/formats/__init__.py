"""Array, code, truth-table, recipe and test-vector files."""
