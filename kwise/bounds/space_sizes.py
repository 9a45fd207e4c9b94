"""Lower bounds on the rows of sample spaces."""

import math
from fractions import Fraction

from kwise.common.numbers import to_integer

__all__ = ["rao"]


def rao(length: int, k: int, levels: int = 2) -> int:
    """Rao's lower bound on the rows of an orthogonal array of strength k.

    >>> rao(length=23, k=6)
    2048
    """
    length = to_integer(length, "length")
    half, is_odd = divmod(to_integer(k, "k", 0, length), 2)
    others = to_integer(levels, "levels", least=2) - 1
    ball = sum(math.comb(length, weight) * others**weight for weight in range(half + 1))
    return int(ball + is_odd * math.comb(length - 1, half) * others ** (half + 1))


def biased_lower_bound(length: int, epsilon: Fraction) -> tuple[int, str]:
    """The best lower bound here on the rows of a space of bias at most epsilon, and its source."""
    points = 1 << min(length, 1 << 16)
    parseval = math.ceil(points / (1 + (points - 1) * epsilon**2))
    return max((parseval, "Parseval's identity"), (length + 1, "rank"))


def independent_lower_bound(length: int, k: int, epsilon: Fraction) -> tuple[int, str]:
    """The same for independence at most epsilon at order k."""
    if not epsilon:
        return rao(length, k), "Rao"
    return math.ceil(1 / (Fraction(1, 1 << k) + epsilon)), "the share of one row"
