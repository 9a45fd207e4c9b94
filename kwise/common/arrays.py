"""Names for the array types that pass between layers."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Bits: TypeAlias = NDArray[np.uint8]
"""One 0 or 1 an element."""

Words: TypeAlias = NDArray[np.uint64]
"""Packed bits: bit i is bit i % 64 of word i // 64."""

Integers: TypeAlias = NDArray[np.integer[Any]]
Counts: TypeAlias = NDArray[np.int64]
