"""The seeded extractors from their definitions, on lists of bits."""

import numpy as np

from tests.naive.polynomials import multiply, remainder

SEED_INDEX = {
    "standard": lambda i, j, n, m: (i - j) % (n + m - 1),
    "column-first": lambda i, j, n, m: m - 1 - i + j,
    "row-first": lambda i, j, n, m: n - 1 + i - j,
}


def toeplitz(x, seed, m, order="standard"):
    return seed[SEED_INDEX[order](*np.ogrid[:m, : len(x)], len(x), m)] @ x % 2


def modified_toeplitz(x, seed, m, order="standard"):
    return toeplitz(x[:-m], seed, m, order) ^ x[-m:]


def cyclic(x, seed, m):
    return seed[sum(np.ogrid[:m, : len(x)]) % len(seed)] @ x % 2


def number(bits):
    return sum(int(bit) << i for i, bit in enumerate(bits))


def bits_of(value, count):
    return np.array([value >> i & 1 for i in range(count)])


def field_product(a, b, modulus):
    return bits_of(remainder(multiply(number(a), number(b)), modulus), len(a))


def truncated_affine(x, seed, m, modulus):
    return field_product(seed[: len(x)], x, modulus)[:m] ^ seed[len(x) :]


def f1_hash(x, seed, m, modulus):
    *others, total = x.reshape(-1, m)
    for r, element in zip(seed.reshape(-1, m), others, strict=True):
        total = total ^ field_product(r, element, modulus)
    return total


def f2_hash(x, seed, m, modulus):
    *others, term = x.reshape(-1, len(x) - m)
    return np.concatenate([element ^ (term := field_product(term, seed, modulus)) for element in others])
