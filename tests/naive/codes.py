"""Codes and code families, straight from their definitions. Words are ints; a code is a set of them."""

from collections import Counter
from fractions import Fraction

import numpy as np

from kwise import LinearCode
from kwise.objects.code_pair_family import CodePairFamily
from kwise.objects.linear_hash_family import LinearHashFamily


def span(rows):
    words = [0]
    for row in np.asarray(rows).tolist():
        word = sum(bit << place for place, bit in enumerate(row))
        words += [other ^ word for other in words]
    return frozenset(words)


def words(code):
    return span(code.generator)


def dual(words, length):
    return frozenset(x for x in range(1 << length) if not any((x & y).bit_count() % 2 for y in words))


def weights(words, length):
    counts = Counter(word.bit_count() for word in words)
    return [counts[weight] for weight in range(length + 1)]


def dimension(words):
    return len(words).bit_length() - 1


def random_code(rng, length, rows):
    return LinearCode(rng.integers(0, 2, (rows, length), np.uint8))


def pairs(family):
    """Each member as (code, subcode, probability), where a lone code has the subcode {0}."""
    if isinstance(family, LinearHashFamily):
        kernels = (dual(span(family.matrix(seed)), family.inputs) for seed in range(family.size))
        return [(kernel, frozenset([0]), Fraction(1, family.size)) for kernel in kernels]
    if isinstance(family, CodePairFamily):
        both = zip(family.codes.members(), family.subcodes.members(), strict=True)
        return [(words(code), words(subcode), share) for (code, share), (subcode, _) in both]
    return [(words(code), frozenset([0]), share) for code, share in family.members()]


def chances(members):
    """Pr[x lies in the code and not in the subcode], for every x where that is positive."""
    found = Counter()
    for code, subcode, share in members:
        found.update(dict.fromkeys(code - subcode, share))
    return found


def peak(members):
    return max(chances(members).values(), default=Fraction(0))


def decoding_error(code, subcode, length, p):
    """Zero is sent; the decoder picks one of the nearest codewords at random."""
    error = 0
    for noise in range(1 << length):
        least = min((noise ^ word).bit_count() for word in code)
        nearest = [word for word in code if (noise ^ word).bit_count() == least]
        wrong = Fraction(sum(word not in subcode for word in nearest), len(nearest))
        error += wrong * p ** noise.bit_count() * (1 - p) ** (length - noise.bit_count())
    return error


class MatrixList(LinearHashFamily):
    def __init__(self, matrices):
        self.matrices = np.asarray(matrices, np.uint8)
        count, outputs, inputs = self.matrices.shape
        super().__init__(inputs, outputs, count.bit_length() - 1)

    def matrix(self, seed):
        return self.matrices[seed]


def affine_family(rng, inputs, outputs, seed_bits, *, systematic=False):
    """Sparse random terms, so that low ranks and unreachable zeros occur."""
    terms = (rng.random((seed_bits + 1, outputs, inputs)) < rng.uniform(0.1, 0.6)).astype(np.uint8)
    if systematic:
        columns = rng.permutation(inputs)[:outputs]
        terms[:, :, columns] = 0
        terms[0][:, columns] = np.tril(rng.integers(0, 2, (outputs, outputs))) | np.eye(outputs, dtype=int)
    matrices = terms[:1]
    for term in terms[1:]:
        matrices = np.vstack([matrices, matrices ^ term])
    family = MatrixList(matrices)
    family.affine_in_seed = True
    return family
