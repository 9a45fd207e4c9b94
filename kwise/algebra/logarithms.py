"""Binary logarithms and powers of fractions, exact where they are rational and else rounded one way."""

import math
from decimal import Context
from fractions import Fraction

_CONTEXT = Context(prec=50)
_BITS = 96
"""Far coarser than the decimal arithmetic, so one unit in this place covers its errors."""


def log2_down(value: Fraction | int) -> Fraction:
    """The logarithm of a positive number, or a fraction less than 2^-94 below it."""
    top, bottom = value.numerator, value.denominator
    whole = top.bit_length() - bottom.bit_length()
    if top.bit_count() == bottom.bit_count() == 1:
        return Fraction(whole)
    mantissa = math.floor(value * Fraction(2) ** (160 - whole))
    rest = Fraction(_CONTEXT.divide(_CONTEXT.ln(_CONTEXT.divide(mantissa, 1 << 160)), _CONTEXT.ln(2)))
    return whole + Fraction(math.floor(rest * 2**_BITS) - 1, 2**_BITS)


def exp2_up(exponent: Fraction | int) -> Fraction:
    """2 to a power, or a fraction above that by a factor under 1 + 2^-94."""
    whole, rest = divmod(exponent, 1)
    if not rest:
        return Fraction(2) ** whole
    power = _CONTEXT.power(2, _CONTEXT.divide(math.ceil(rest * 2**160), 1 << 160))
    return Fraction(math.ceil(Fraction(power) * 2**_BITS) + 1, 2**_BITS) * Fraction(2) ** whole
