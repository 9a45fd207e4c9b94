"""Arithmetic in GF(2^n) for n <= 64, by Barrett reduction, which needs no branch or table.

A field is given as ``degree`` and two words, both shifted left by 64 - degree: ``tail``, the modulus without
its leading term, and ``reciprocal``, the same of x^(2n) // modulus. See ``BinaryField.kernel_constants``.
"""

import numpy as np

from kwise.common.arrays import Words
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
