"""How often a word lies in a random code, and how often two columns of a table agree."""

import numpy as np

from kwise.common.arrays import Counts, Words
from kwise.kernels.jit import kernel, popcount, trailing_zeros


@kernel
def tally_members(
    pivots: Words, weights: Counts, prefix: int, bits: int, basis: Words, tally: Counts
) -> None:
    """Add each code's weight to tally[x] for every x below 2^bits with prefix * 2^bits + x in the code.

    ``pivots[code, i]`` is a basis word whose highest bit is i, or 0.
    """
    codes, length = pivots.shape
    for code in range(codes):
        word = np.uint64(prefix << bits)
        for bit in range(length - 1, bits - 1, -1):
            word = min(word, word ^ pivots[code, bit])
        if word >> np.uint64(bits):
            continue
        dimension = 0
        for bit in range(bits):
            basis[dimension] = pivots[code, bit]
            dimension += pivots[code, bit] != 0
        weight = weights[code]
        tally[word] += weight
        for index in range(1, 1 << dimension):
            word ^= basis[trailing_zeros(np.uint64(index))]
            tally[word] += weight


@kernel
def least_seed_rank(
    images: Words, outputs: int, start: int, stop: int, state: Words, basis: Words
) -> tuple[int, int]:
    """Among the Gray code's inputs start..stop - 1, the first that most seeds send to zero.

    ``images[j]`` holds what each seed bit adds to the hash of input bit j, and last its hash at seed 0;
    ``state`` holds the same for the input at ``start``. The hash is zero with probability 2^-rank, or
    never. Returns outputs - rank, or -1 for never, and the place in the Gray code.
    """
    constant = len(state) - 1
    best, best_index = -1, -1
    for index in range(start, stop):
        rank, reachable = 0, True
        for term in range(constant + 1):
            if rank == outputs:
                break
            rest = state[term]
            for row in range(rank):
                rest = min(rest, rest ^ basis[row])
            if term == constant:
                reachable = rest == 0
            elif rest:
                basis[rank] = rest
                rank += 1
        if reachable and outputs - rank > best:
            best, best_index = outputs - rank, index
        if index + 1 < stop:
            flipped = images[trailing_zeros(np.uint64(index + 1))]
            for term in range(constant + 1):
                state[term] ^= flipped[term]
    return best, best_index


@kernel
def fewest_differences(
    planes: Words, low: int, high: int, count: int, differing: Words
) -> tuple[int, int, int]:
    """Among ``count`` pairs of columns from (low, high) in colexicographic order, the first closest.

    ``planes[column, b]`` packs bit b of the column's symbols. Returns the differing rows and the pair.
    """
    depth, width = planes.shape[1], planes.shape[2]
    best, best_low, best_high = 64 * width + 1, low, high
    for _ in range(count):
        for plane in range(depth):
            first, second = planes[low, plane], planes[high, plane]
            keep = np.uint64(0) if plane == 0 else ~np.uint64(0)
            for word in range(width):
                differing[word] = (differing[word] & keep) | (first[word] ^ second[word])
        differences = 0
        for word in range(width):
            differences += popcount(differing[word])
        if differences < best:
            best, best_low, best_high = differences, low, high
        low += 1
        if low == high:
            low, high = 0, high + 1
    return best, best_low, best_high
