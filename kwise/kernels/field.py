"""Arithmetic in GF(2^n) for n <= 64, by Barrett reduction, which needs no branch or table.

A field is given as ``degree`` and two words, both shifted left by 64 - degree: ``tail``, the modulus without
its leading term, and ``reciprocal``, the same of x^(2n) // modulus. See ``BinaryField.kernel_constants``.
"""

import numpy as np

from kwise.common.arrays import Counts, Words
from kwise.kernels.carryless import product
from kwise.kernels.jit import kernel


@kernel
def field_product(
    a: np.uint64, b: np.uint64, degree: int, tail: np.uint64, reciprocal: np.uint64
) -> np.uint64:
    shift = np.uint64(64 - degree)
    low, high = product(a << shift, b)
    quotient = high ^ product(high, reciprocal)[1]
    return np.uint64(low ^ product(quotient, tail)[0]) >> shift


@kernel
def multiply_each(a: Words, b: Words, degree: int, tail: np.uint64, reciprocal: np.uint64) -> None:
    """Multiply each element of ``a`` by that of ``b``, in place."""
    for i in range(a.size):
        a[i] = field_product(a[i], b[i], degree, tail, reciprocal)


@kernel
def square_repeatedly(power: Words, high: Words, degree: int, tail: Counts) -> None:
    """Square ``degree`` times, in place, modulo x^degree plus the powers in ``tail``, all at most degree / 2.

    This serves the search for long moduli. Both arrays have 2 * (degree // 64) + 3 words; ``tail`` falls.
    """
    top, cut, one = degree >> 6, np.uint64(degree & 63), np.uint64(1)
    for _ in range(degree):
        for i in range(top, -1, -1):
            power[2 * i], power[2 * i + 1] = product(power[i], power[i])
        for count in (top + 1, min((tail[0] >> 6) + 1, top + 1)):
            for i in range(count):
                high[i + 1] = power[top + i] >> cut | power[top + i + 1] << one << (np.uint64(63) - cut)
            high[count + 1] = 0
            power[top] &= (one << cut) - one
            for i in range(count):
                power[top + i + 1] = 0
            for exponent in tail:
                window, shift = power[exponent >> 6 :], np.uint64(exponent & 63)
                for i in range(count + 1):
                    window[i] ^= high[i + 1] << shift | high[i] >> one >> (np.uint64(63) - shift)
