"""Loops over the words of a linear code. A table holds one word a column, so that its loops vectorise."""

import numpy as np

from kwise.common.arrays import Counts, Words
from kwise.kernels.jit import kernel, popcount, trailing_zeros


@kernel
def tally_weights(
    table: Words,
    steps: Words,
    scales: Words,
    offset: Words,
    start: int,
    stop: int,
    keys: Words,
    tallies: Counts,
) -> None:
    """Tally the sum of scales[i] * popcount(word i) over offset + table, as offset walks a Gray code.

    ``offset`` is the Gray code's word ``start`` in the basis ``steps``. The words and the table's
    columns are even in number. Two tallies alternate, so that increments seldom wait for each other.
    """
    width, size = table.shape
    for index in range(start, stop):
        for word in range(0, width, 2):
            first, second = table[word], table[word + 1]
            first_offset, second_offset = offset[word], offset[word + 1]
            first_scale, second_scale = np.uint32(scales[word]), np.uint32(scales[word + 1])
            keep = np.uint64(0) if word == 0 else ~np.uint64(0)
            for column in range(size):
                keys[column] = (
                    (keys[column] & keep)
                    + np.uint32(popcount(first[column] ^ first_offset)) * first_scale
                    + np.uint32(popcount(second[column] ^ second_offset)) * second_scale
                )
        even, odd = tallies[0], tallies[1]
        for column in range(size // 2):
            even[keys[2 * column]] += 1
            odd[keys[2 * column + 1]] += 1
        if index + 1 < stop:
            step = trailing_zeros(np.uint64(index + 1))
            for word in range(width):
                offset[word] ^= steps[step, word]


@kernel
def lightest_sum(
    rows: Words, table: Words, ends: Counts, subset: Counts, count: int, best: int, weights: Counts
) -> tuple[int, int, int]:
    """The first sum lighter than ``best`` and all others, of a subset of the rows and a table column.

    Walks ``count`` subsets in colexicographic order from ``subset``, whose last entry is the number of
    rows and no member. A subset whose least member is m meets the first ``ends[m]`` columns.
    Returns the weight, the subset's place in the walk (-1 if none) and the column.
    """
    members = len(subset) - 1
    best_step, best_column = -1, -1
    for step in range(count):
        size = ends[subset[0]]
        for word in range(len(table)):
            offset = np.uint64(0)
            for member in range(members):
                offset ^= rows[subset[member], word]
            line = table[word]
            keep = 0 if word == 0 else -1
            for column in range(size):
                weights[column] = (weights[column] & keep) + popcount(line[column] ^ offset)
        lighter = 0
        for column in range(size):
            lighter |= weights[column] - best
        if lighter < 0:
            for column in range(size):
                if weights[column] < best:
                    best, best_step, best_column = weights[column], step, column
        for member in range(members):
            subset[member] += 1
            if subset[member] < subset[member + 1]:
                break
            subset[member] = member
    return best, best_step, best_column
