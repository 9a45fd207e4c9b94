"""Information-set decoding, as a hunt for a biased parity among many columns."""

import numpy as np

from kwise.common.arrays import Counts, Words
from kwise.kernels.jit import kernel, popcount


@kernel
def most_biased_pair(vectors: Words, words: int, rows: int, starts: Counts) -> tuple[int, int, int]:
    """Reduce the vectors on random pivots, and return (|parity sum|, i, j) for the best sum of one or two.

    A vector is ``words`` words of a column, then any words that should follow the reduction. Vector i
    takes its first set bit from row ``starts[i]`` on. If a parity is 1 on at most two pivots, it is found.
    """
    count, width = vectors.shape
    for i in range(count):
        pivot = -1
        for step in range(rows):
            row = (starts[i] + step) % rows
            if vectors[i, row >> 6] >> np.uint64(row & 63) & np.uint64(1):
                pivot = row
                break
        if pivot < 0:
            return rows, i, i
        for j in range(count):
            if j != i and vectors[j, pivot >> 6] >> np.uint64(pivot & 63) & np.uint64(1):
                for word in range(width):
                    vectors[j, word] ^= vectors[i, word]
    best, first, second = -1, 0, 0
    for i in range(count):
        for j in range(i + 1):
            keep = np.uint64(0) if i == j else ~np.uint64(0)
            odd = 0
            for word in range(words):
                odd += popcount(vectors[i, word] ^ (vectors[j, word] & keep))
            if abs(rows - 2 * odd) > best:
                best, first, second = abs(rows - 2 * odd), i, j
    return best, first, second
