"""The definitions for tables, written as directly as possible, and tables to try them on."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
from hypothesis import strategies as st


def as_lists(rows):
    return np.asarray(rows).tolist()


def alphabet(rows, levels=None):
    """The symbols in use, padded with unused ones to at least two, or to ``levels``."""
    seen = sorted({symbol for row in as_lists(rows) for symbol in row})
    return seen + [object() for _ in range((levels or 2) - len(seen))]


def deviations(rows, columns, symbols):
    counts = Counter(tuple(row[c] for c in columns) for row in rows)
    fair = Fraction(1, len(symbols) ** len(columns))
    return [
        abs(Fraction(counts[y], len(rows)) - fair) for y in itertools.product(symbols, repeat=len(columns))
    ]


def _worst(norm, rows, k, levels):
    rows, symbols = as_lists(rows), alphabet(rows, levels)
    return max(norm(deviations(rows, c, symbols)) for c in itertools.combinations(range(len(rows[0])), k))


def independence(rows, k, levels=None):
    return _worst(max, rows, k, levels)


def decorrelation(rows, k, levels=None):
    return _worst(sum, rows, k, levels)


def parity_sum(rows, columns):
    return sum((-1) ** sum(row[c] for c in columns) for row in rows)


def bias(rows):
    rows = as_lists(rows)
    columns = range(len(rows[0]))
    sets = (chosen for size in columns for chosen in itertools.combinations(columns, size + 1))
    return max(abs(Fraction(parity_sum(rows, chosen), len(rows))) for chosen in sets)


def strength(rows, levels=None):
    rows = as_lists(rows)
    levels = levels or [max(2, len(set(column))) for column in zip(*rows, strict=True)]
    for k in range(1, len(levels) + 1):
        for columns in itertools.combinations(range(len(levels)), k):
            counts = Counter(tuple(row[c] for c in columns) for row in rows)
            if any(count * math.prod(levels[c] for c in columns) != len(rows) for count in counts.values()):
                return k - 1
    return len(levels)


def random_table(seed, rows, columns, levels=2):
    return np.random.default_rng(seed).integers(levels, size=(rows, columns))


@st.composite
def tables(draw, levels=(2, 2, 3, 4), most_columns=7):
    """Random tables with row counts around word boundaries, and linear ones, whole or damaged."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    symbols, columns = draw(st.sampled_from(levels)), draw(st.integers(1, most_columns))
    if draw(st.booleans()):
        return rng.integers(
            symbols, size=(draw(st.sampled_from([1, 2, 3, 7, 63, 64, 65, 129, 257])), columns)
        )
    dimension = draw(st.integers(1, 6 if symbols == 2 else 3))
    seeds = np.array(list(itertools.product(range(symbols), repeat=dimension)))
    rows = seeds @ rng.integers(symbols, size=(dimension, columns)) % symbols
    if draw(st.booleans()):
        rows[rng.integers(len(rows)), rng.integers(columns)] += 1
    return rows % symbols
