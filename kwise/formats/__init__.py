"""Array, code, truth-table, recipe and test-vector files."""

from kwise.formats.array_writers import write_array
from kwise.formats.arrays import StoredArray, read_arrays
from kwise.formats.codes import read_code
from kwise.formats.keys import read_key, write_key
from kwise.formats.recipes import read_recipe, write_recipe
from kwise.formats.secrecy_plot import write_secrecy_plot
from kwise.formats.truth_tables import read_function, write_function
from kwise.formats.vector_files import read_vectors, write_vectors
from kwise.formats.vectors import ExtractorVectors

__all__ = [
    "ExtractorVectors",
    "StoredArray",
    "read_arrays",
    "read_code",
    "read_function",
    "read_key",
    "read_recipe",
    "read_vectors",
    "write_array",
    "write_function",
    "write_key",
    "write_recipe",
    "write_secrecy_plot",
    "write_vectors",
]
