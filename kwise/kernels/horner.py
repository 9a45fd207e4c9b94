"""The bulk of evaluating a long polynomial over GF(2^r), whose coefficients are packed r bits apart.

The data is cut into rows of 512 coefficients, which is r vectors, and the kernel sums row t times the
t-th power of a field element. It never unpacks a coefficient: with every other one masked out, a row has
gaps wide enough for the products, so it is multiplied as one long carry-less number. Nothing branches on
the data or the element, or uses them as an index.
"""

import numpy as np

from kwise.common.arrays import Integers, Words
from kwise.kernels.carryless import WORDS, broadcast, high_times_low, load, low_times_low, store
from kwise.kernels.jit import kernel

ROW_COEFFICIENTS = 64 * WORDS
TILE_ROWS = 8


@kernel
def _next_power(step: Words, power: Words, result: Words) -> None:
    """Apply the linear map whose image of bit i is ``step[i]``."""
    for limb in range(len(result)):
        total = np.uint64(0)
        for bit in range(len(step)):
            chosen = power[bit >> 6] >> np.uint64(bit & 63) & np.uint64(1)
            total ^= step[bit, limb] & (np.uint64(0) - chosen)
        result[limb] = total


@kernel
def add_rows(data: Integers, step: Words, mask: Words, powers: Words, even: Words, odd: Words) -> None:
    """Add whole rows of bytes, scaled, to the unreduced sums of the ``even`` and the ``odd`` coefficients.

    ``step`` has the images of 1, z, z^2, ... under multiplication by the element, and ``mask`` the bits of
    a row's even coefficients. ``powers`` has TILE_ROWS + 1 rows; its first is the next power, and is kept so.
    """
    vectors, limbs = step.shape
    row_bytes = 8 * WORDS * vectors
    rows = len(data) // row_bytes
    for top in range(0, rows, TILE_ROWS):
        count = min(TILE_ROWS, rows - top)
        for row in range(count):
            _next_power(step, powers[row], powers[row + 1])
        for limb in range(limbs):
            for vector in range(vectors):
                chosen = load(mask, WORDS * vector)
                even_low = even_high = odd_low = odd_high = broadcast(np.uint64(0))
                for row in range(count):
                    words = load(data, (top + row) * row_bytes + 8 * WORDS * vector)
                    factor = broadcast(powers[row, limb])
                    kept = words & chosen
                    even_low ^= low_times_low(kept, factor)
                    even_high ^= high_times_low(kept, factor)
                    odd_low ^= low_times_low(words ^ kept, factor)
                    odd_high ^= high_times_low(words ^ kept, factor)
                at = WORDS * vector + limb
                store(even, at, load(even, at) ^ even_low)
                store(odd, at, load(odd, at) ^ odd_low)
                store(even, at + 1, load(even, at + 1) ^ even_high)
                store(odd, at + 1, load(odd, at + 1) ^ odd_high)
        for limb in range(limbs):
            powers[0, limb] = powers[count, limb]
