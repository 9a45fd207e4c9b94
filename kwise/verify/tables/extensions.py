"""The step that forgers and distinguishers share: having seen some columns, pick the best one more."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kwise.algebra import matrices
from kwise.common.arrays import Counts, Integers, Words
from kwise.kernels import extensions
from kwise.verify.tables.cells import first_subset
from kwise.verify.tables.grid import Shape

_BATCH_GROUPS = 1 << 15
_MAX_BITSET_SYMBOLS = 16


def _routes(shape: Shape, seen: int) -> tuple[float, float]:
    """The seconds that one set of seen columns takes by bitsets, and by counting."""
    rows, length, radix = shape
    patterns = min(radix**seen, 1 << 100)
    counting = (length + 3 * seen) * (1e-9 * rows + 8e-9 * min(rows, patterns)) + 1e-9 * min(
        radix, rows
    ) * seen
    bitsets = patterns * (length * (radix - 1) + seen + 1) * (4e-9 + 2e-10 * rows / 64)
    shared = 3e-8 * min(rows, patterns)
    return shared + (bitsets if radix <= _MAX_BITSET_SYMBOLS else float("inf")), shared + counting


def set_seconds(shape: Shape, seen: int) -> float:
    return min(_routes(shape, seen))


def subsets(start: int, stop: int, size: int, length: int) -> Counts:
    """The subsets of these colexicographic ranks, a row each."""
    listed = np.zeros((stop - start, size), np.int64)
    if size:
        extensions.list_subsets(first_subset(start, size, length), listed)
    return listed


@dataclass(frozen=True, eq=False)
class Extender:
    """Scores the columns of ``codes`` against sets of ``seen`` columns; see ``kernels.extensions``."""

    codes: Integers
    seen: int
    cells: int

    @functools.cached_property
    def shape(self) -> Shape:
        """The table's shape, with the codes that occur as its levels."""
        return Shape(self.codes.shape[1], self.codes.shape[0], max(2, int(self.codes.max()) + 1))

    @functools.cached_property
    def _groups(self) -> int:
        return int(min(self.shape.size, self.shape.levels**self.seen))

    @functools.cached_property
    def _planes(self) -> Words:
        symbols = range(self.shape.levels)
        return np.stack([matrices.pack((self.codes == symbol).view(np.uint8)) for symbol in symbols], axis=1)

    def batches(self, start: int, stop: int) -> Iterator[tuple[int, int]]:
        """A range of sets, cut so that the groups of each part stay in the cache."""
        step = max(1, _BATCH_GROUPS // self._groups)
        return ((first, min(first + step, stop)) for first in range(start, stop, step))

    def score(self, seen: Counts) -> Counts:
        """For each of these sets and each of its groups: size, first row, best column, and score."""
        bitsets, counting = _routes(self.shape, self.seen)
        return self.by_bitsets(seen) if bitsets < counting else self.by_counting(seen)

    def by_bitsets(self, seen: Counts) -> Counts:
        found = np.zeros((len(seen), self._groups, 4), np.int64)
        everyone = np.bitwise_or.reduce(self._planes[0])
        extensions.score_by_bitsets(self._planes, seen, self.cells, everyone, everyone.copy(), found)
        return found

    def by_counting(self, seen: Counts) -> Counts:
        found = np.zeros((len(seen), self._groups, 4), np.int64)
        order, spare = np.zeros((2, self.shape.size), np.int64)
        tally = np.zeros(self.shape.levels, np.int64)
        extensions.score_by_counting(self.codes, seen, self.cells, order, spare, tally, found)
        return found
