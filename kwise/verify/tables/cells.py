"""Searches for the k columns whose patterns are furthest from equally frequent.

A score is the size of the deviations ``count * cells - rows``: the largest, or with ``summed`` their sum.
"""

import functools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from kwise.common.arrays import Counts, Integers, Words
from kwise.common.numbers import counted
from kwise.kernels import subsets
from kwise.verify.engine.job import Job, OutOfReach
from kwise.verify.engine.search import Maximum, subset_at
from kwise.verify.tables.grid import Grid, Shape, tally

MAX_CELLS = 1 << 22
_MAX_PARITIES = 1 << 28
_BATCH_SECONDS = 0.004
_LEAST_BATCH = 1024
_TILE_WORDS = 1024


def first_subset(rank: int, k: int, length: int) -> Counts:
    """The subset of this rank in the form that the kernels take."""
    return np.array([*subset_at(rank, k), length], np.int64)


def _parity_seconds(rows: int) -> float:
    return 4e-9 + 0.3e-9 * rows / 64


def parity_batches(
    columns: Words, rows: int, k: int, start: int, stop: int
) -> Iterator[tuple[int, Integers]]:
    """The parity sums of these k-subsets, in batches that stay in the cache, each with its first rank."""
    step = max(_LEAST_BATCH, min(1 << 17, int(_BATCH_SECONDS / _parity_seconds(rows))))
    partial = np.zeros((k + 1, min(_TILE_WORDS, columns.shape[1])), np.uint64)
    for rank in range(start, stop, step):
        sums, subset = np.full(min(step, stop - rank), rows, np.int32), first_subset(rank, k, len(columns))
        # Long columns go a tile at a time, so that the whole batch reads them from the cache.
        for first in range(0, columns.shape[1], _TILE_WORDS):
            subsets.subtract_odd_rows(columns, first, subset.copy(), partial, sums)
        yield rank, sums


@dataclass(frozen=True, eq=False)
class UnevenParity(Maximum):
    """The first k binary columns whose sum is not balanced, with score 1."""

    columns: Words
    rows: int
    k: int

    @property
    def units(self) -> int:
        return math.comb(len(self.columns), self.k)

    @property
    def unit_seconds(self) -> float:
        return _parity_seconds(self.rows)

    def scan(self, start: int, stop: int, so_far: list[int]) -> list[int]:
        for rank, sums in parity_batches(self.columns, self.rows, self.k, start, stop):
            if sums.any():
                return [1, rank + int(np.argmax(sums != 0))]
        return self.empty()

    def settled(self, result: list[int]) -> bool:
        return result[0] > 0


@dataclass(frozen=True, eq=False)
class _Scored(Maximum):
    """A result is [score, rank of the subset]. A score of ``enough`` ends the search."""

    k: int
    summed: bool
    enough: int

    def settled(self, result: list[int]) -> bool:
        return result[0] >= self.enough


@dataclass(frozen=True, eq=False)
class WorstByParities(_Scored):
    """For binary columns: one XOR and popcount pass a subset, and a table of all smaller subsets' sums."""

    columns: Words
    rows: int
    lower: Integers

    @staticmethod
    def seconds(rows: int, k: int) -> float:
        # The bound that skips a transform loosens as k grows.
        return _parity_seconds(rows) + (0.5e-9 if k <= 5 else 0.6e-9 * k) * (1 << k)

    @property
    def units(self) -> int:
        return math.comb(len(self.columns), self.k)

    @property
    def unit_seconds(self) -> float:
        return self.seconds(self.rows, self.k)

    def scan(self, start: int, stop: int, so_far: list[int]) -> list[int]:
        length, k = len(self.columns), self.k
        starts, binomials = _layout(length, k)
        scratch = np.zeros((4, 1 << k - 1), np.int64), np.zeros(1 << k, np.int64), np.zeros(length, np.int64)
        best, result = so_far[0], self.empty()
        for rank, top in parity_batches(self.columns, self.rows, k, start, stop):
            best, offset = subsets.worst_from_parities(
                top, self.lower, starts, binomials, first_subset(rank, k, length), self.summed, best, *scratch
            )
            if offset >= 0:
                result = [best, rank + offset]
        return result


@functools.lru_cache(maxsize=8)
def _layout(length: int, k: int) -> tuple[Counts, Counts]:
    """Where the sums of each subset size start in the table, and the binomials that rank a subset."""
    starts = np.cumsum([0, 0, *(math.comb(length, size) for size in range(1, k))])
    binomials = np.zeros((length, k + 1), np.int64)
    binomials[:, 0] = 1
    for size in range(1, k + 1):
        binomials[1:, size] = np.cumsum(binomials[:-1, size - 1])
    return starts, binomials


@dataclass(frozen=True, eq=False)
class WorstByCounting(_Scored):
    """For any alphabets: a histogram of each subset's patterns, of at most ``cells`` cells."""

    codes: Integers
    levels: Counts
    cells: int

    @staticmethod
    def seconds(rows: int, cells: int) -> float:
        return 2e-8 + 1.5e-9 * rows + (2e-9 if cells < 1 << 16 else 8e-9) * min(cells, rows)

    @property
    def units(self) -> int:
        return math.comb(len(self.codes), self.k)

    @property
    def unit_seconds(self) -> float:
        return self.seconds(self.codes.shape[1], self.cells)

    def scan(self, start: int, stop: int, so_far: list[int]) -> list[int]:
        length, rows = self.codes.shape
        scratch = np.zeros((self.k + 1, rows), np.int32), np.zeros(self.cells, np.int32)
        subset = first_subset(start, self.k, length)
        best, offset = subsets.worst_by_counting(
            self.codes, self.levels, subset, stop - start, self.summed, so_far[0], self.enough, *scratch
        )
        return [best, start + offset] if offset >= 0 else self.empty()


@dataclass(frozen=True, eq=False)
class WorstBySorting(_Scored):
    """For more cells than a histogram can hold."""

    codes: Integers
    cells: int

    @staticmethod
    def seconds(rows: int, k: int) -> float:
        return 5e-5 + 1e-5 * k + (1e-7 + 3e-9 * k) * rows

    @property
    def units(self) -> int:
        return math.comb(len(self.codes), self.k)

    @property
    def unit_seconds(self) -> float:
        return self.seconds(self.codes.shape[1], self.k)

    def scan(self, start: int, stop: int, so_far: list[int]) -> list[int]:
        result = self.empty()
        for rank in range(start, stop):
            _, counts = tally(self.codes, subset_at(rank, self.k))
            result = self.merge(result, [score(counts, self.cells, summed=self.summed), rank])
        return result


def score(counts: Counts, cells: int, *, summed: bool) -> int:
    """The score of one subset from the counts of its filled cells, in integers of any size."""
    rows = int(counts.sum())
    values, repeats = np.unique(counts, return_counts=True)
    groups = [*zip(values.tolist(), repeats.tolist(), strict=True), (0, cells - len(counts))]
    deviations = [(abs(count * cells - rows), times) for count, times in groups if times]
    return int(sum(size * times for size, times in deviations) if summed else max(deviations)[0])


def _cheapest(shape: Shape, k: int) -> tuple[float, type[Any]]:
    """The seconds a subset takes in the best search for this shape, and that search."""
    rows, length, levels = shape
    cells = levels**k
    routes: list[tuple[float, type[Any]]] = [(WorstBySorting.seconds(rows, k), WorstBySorting)]
    if cells <= MAX_CELLS:
        routes.append((WorstByCounting.seconds(rows, cells), WorstByCounting))
    # The last condition keeps the squares in the kernel's bound within 63 bits.
    if levels == 2 and k <= 16 and rows * rows << k < 1 << 62:
        smaller = sum(math.comb(length, size) for size in range(1, k))
        if smaller <= _MAX_PARITIES:
            tables = _parity_seconds(rows) * smaller / math.comb(length, k)
            routes.append((WorstByParities.seconds(rows, k) + tables, WorstByParities))
    return min(routes, key=lambda route: route[0])


def cost(shape: Shape, k: int) -> tuple[int, float]:
    """The subsets that `worst_columns` visits, and the seconds that each takes."""
    return math.comb(shape.length, k), _cheapest(shape, k)[0]


def worst_columns(grid: Grid, k: int, job: Job, *, summed: bool) -> tuple[list[int], int, bool, str]:
    """The worst k columns, their score, whether every subset was covered, and the method."""
    cells = grid.levels**k
    ceiling = grid.size * (cells - 1) * (2 if summed else 1)
    route = _cheapest(grid.shape, k)[1]
    search: _Scored
    if route is WorstByParities and _repays_tables(grid.shape, k, job):
        search = WorstByParities(k, summed, ceiling, grid.packed, grid.size, smaller_parities(grid, k, job))
        method = "XOR and popcount"
    elif route is not WorstBySorting and cells <= MAX_CELLS:
        search = WorstByCounting(k, summed, ceiling, grid.codes, np.full(grid.length, grid.levels), cells)
        method = "counting"
    else:
        search, method = WorstBySorting(k, summed, ceiling, grid.codes, cells), "sorting"
    result, complete = job.run(search, cost(grid.shape, k)[1])
    if result[0] < 0:
        raise OutOfReach(job.shortfall)
    return subset_at(result[1], k), result[0], complete, f"{method} over sets of {counted(k, 'column')}"


def _repays_tables(shape: Shape, k: int, job: Job) -> bool:
    """Not if the search will only be probed, or the tables would eat the budget; unless it may be resumed."""
    seconds = int(_layout(shape.length, k)[0][k]) * _parity_seconds(shape.size)
    return job.keeps_checkpoint or (job.affords(*cost(shape, k)) and seconds <= job.budget / 2)


def smaller_parities(grid: Grid, k: int, job: Job) -> Integers:
    starts = _layout(grid.length, k)[0]
    table = np.empty(starts[k], np.int32)
    for size in range(1, k):
        for rank, sums in parity_batches(grid.packed, grid.size, size, 0, math.comb(grid.length, size)):
            job.require_time()
            table[starts[size] + rank :][: len(sums)] = sums
    return table
