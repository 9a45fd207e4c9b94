"""Array, code, truth-table, recipe and test-vector files."""

from kwise.formats.recipes import read_recipe, write_recipe

__all__ = ["read_recipe", "write_recipe"]
