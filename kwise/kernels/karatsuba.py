"""Karatsuba's method for a Toeplitz matrix made of tiles of 512 by 512 bits.

With the input's words reversed, tile (i, j) depends on i + j alone. Splitting rows and columns by parity
turns one such product into three of half the height and width. ``algebra.karatsuba`` splits the matrix;
the kernel splits each input alike, multiplies the smallest parts directly, and joins the results.
"""

import numpy as np

from kwise.common.arrays import Words
from kwise.kernels.carryless import (
    WORDS,
    broadcast,
    high_times_high,
    high_times_low,
    load,
    low_times_low,
    shuffle,
    store,
    word_at,
)
from kwise.kernels.jit import kernel

_shift_in = shuffle(15, 0, 1, 2, 3, 4, 5, 6)


@kernel
def multiply_tiles(
    tiles: Words,
    depth: int,
    height: int,
    width: int,
    inputs: Words,
    outputs: Words,
    here: Words,
    there: Words,
) -> None:
    """Multiply each row of ``inputs`` by a matrix split ``depth`` times into parts of height x width tiles.

    A tile is the 16 words of its diagonals. ``here`` and ``there`` are scratch.
    """
    zero = broadcast(np.uint64(0))
    for row in range(inputs.shape[0]):
        size, parts = WORDS * width << depth, 1
        for i in range(inputs.shape[1]):
            here[i] = inputs[row, inputs.shape[1] - 1 - i]
        for i in range(inputs.shape[1], size):
            here[i] = 0
        for _ in range(depth):
            half = size >> 1
            for i in range(0, half, WORDS):
                even, odd = load(here, 2 * i), load(here, 2 * i + WORDS)
                store(there, i, even)
                store(there, i + half, even ^ odd)
                store(there, i + size, odd)
            here, there, size, parts = there, here, 3 * half, 3 * parts

        for part in range(parts):
            for i in range(height):
                even = odd = below = zero
                for j in range(width):
                    tile = 2 * WORDS * (part * (height + width - 1) + i + j)
                    column = WORDS * (part * width + j)
                    diagonals, words = load(tiles, tile), load(here, column)
                    below ^= low_times_low(diagonals, words) ^ high_times_high(diagonals, words)
                    for k in range(WORDS):
                        diagonals, words = load(tiles, tile + k + 1), broadcast(here[np.uint64(column + k)])
                        even ^= low_times_low(diagonals, words)
                        odd ^= high_times_low(diagonals, words)
                carry = word_at(below, 1) ^ word_at(below, 3) ^ word_at(below, 5) ^ word_at(below, 7)
                store(there, WORDS * (part * height + i), even ^ _shift_in(odd, broadcast(carry)))

        size = WORDS * height * parts
        for _ in range(depth):
            here, there, third = there, here, size // 3
            for i in range(0, third, WORDS):
                shared = load(here, i + third)
                store(there, 2 * i, load(here, i) ^ shared)
                store(there, 2 * i + WORDS, load(here, i + 2 * third) ^ shared)
            size = 2 * third
        for i in range(outputs.shape[1]):
            outputs[row, i] = there[i]
