"""The definitions of the properties of Boolean functions, on a list of values."""

import itertools
from collections import Counter
from fractions import Fraction


def deviation(table, outputs, k, *, uniform):
    inputs, totals, worst = len(table).bit_length() - 1, Counter(table), Fraction(0)
    for positions in itertools.combinations(range(inputs), k):
        mask = sum(1 << at for at in positions)
        counts = Counter((x & mask, y) for x, y in enumerate(table))
        for corner in {x & mask for x in range(len(table))}:
            for y in range(1 << outputs):
                expected = Fraction(1, 1 << outputs) if uniform else Fraction(totals[y], len(table))
                worst = max(worst, abs(Fraction(counts[corner, y], len(table) >> k) - expected))
    return worst


def order(table, outputs, *, uniform):
    inputs = len(table).bit_length() - 1
    return next((k - 1 for k in range(inputs + 1) if deviation(table, outputs, k, uniform=uniform)), inputs)


def coefficient(table, component, mask):
    return sum((-1) ** ((y & component).bit_count() + (x & mask).bit_count()) for x, y in enumerate(table))


def nonlinearity(table, outputs):
    pairs = itertools.product(range(1, 1 << outputs), range(len(table)))
    return (len(table) - max(abs(coefficient(table, *pair)) for pair in pairs)) // 2


def degree(table):
    def term(mask):
        total = 0
        for x, y in enumerate(table):
            total ^= y * (x & mask == x)
        return total

    return max((mask.bit_count() for mask in range(len(table)) if term(mask)), default=0)
