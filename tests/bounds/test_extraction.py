from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kwise.algebra.logarithms import exp2_up, log2_down
from kwise.bounds import extractable_bits, extraction_error, required_min_entropy
from kwise.common.errors import InputError

ERRORS = st.builds(lambda top, shift: Fraction(top, 1000 << shift), st.integers(1, 999), st.integers(0, 60))
FAMILIES = st.sampled_from(
    [
        {},
        {"universality": 1 + Fraction(1, 2**70)},
        {"dual_universality": 3, "surjective": True},
        {"blocks": 5},
    ]
)


@given(st.integers(0, 1200), ERRORS, FAMILIES)
def test_the_length_is_the_longest_that_meets_the_error(quarters, error, family):
    k = Fraction(quarters, 4)

    def meets(m):
        room = (2 * error / family.get("blocks", 1)) ** 2 - family.get("universality", 1) + 1
        return m <= k and room > 0 and (room / family.get("dual_universality", 1)) ** 4 * 2**quarters >= 16**m

    m = extractable_bits(k, error, **family)
    assert (m == 0 or meets(m)) and not meets(m + 1)
    assert extraction_error(k, m, **family) <= error
    assert m + 1 > k or extraction_error(k, m + 1, **family) > error
    if m:
        assert extractable_bits(required_min_entropy(m, error, **family), error, **family) == m


def test_extremes():
    assert extractable_bits(2**30, "2^-2000") == 2**30 - 3998
    assert extraction_error(2**30, 2**30 - 3998) == Fraction(1, 2**2000)
    assert 0 < extraction_error(2**32, 1) < Fraction(1, 2**1_000_000)
    assert extraction_error(0, 2**32) == 1
    assert extractable_bits("10.9", 1) == 10
    assert extractable_bits(100, "2^-10", universality=2) == 0


def test_the_dual_bound_needs_surjective_maps():
    with pytest.raises(InputError, match="onto"):
        extractable_bits(100, "2^-10", dual_universality=1)
    assert extractable_bits(100, "2^-10", universality=4, dual_universality=1) == 0
    assert extractable_bits(100, "2^-10", universality=4, dual_universality=1, surjective=True) == 82


@pytest.mark.parametrize(
    ("k", "error", "family"), [(-1, 0.1, {}), (9, 0, {}), (9, 2, {}), (9, 0.1, {"universality": "2^-8"})]
)
def test_bad_arguments_are_refused(k, error, family):
    with pytest.raises(InputError):
        extractable_bits(k, error, **family)


@given(st.fractions(Fraction(1, 1000), 1000, max_denominator=1000))
def test_logarithms_round_to_the_safe_side(value):
    assert (
        value <= exp2_up(log2_down(value) + Fraction(1, 2**94))
        and exp2_up(log2_down(value) - Fraction(1, 2**92)) < value
    )
    assert exp2_up(-value) ** value.denominator >= Fraction(1, 2**value.numerator)


def test_an_almost_universal_family_spends_part_of_the_error():
    """4 error^2 is 16/1024, of which a universality of 1 + 15/1024 leaves 1/1024."""
    assert extractable_bits(100, "1/16") == 94
    assert extractable_bits(100, "1/16", universality="1039/1024") == 90
    assert extractable_bits(100, "1/16", universality="1040/1024") == 0


def test_the_better_of_two_bounds_is_used():
    both = {"universality": 1, "dual_universality": 16, "surjective": True}
    assert extractable_bits(100, "1/16", **both) == 94
    assert extraction_error(100, 94, **both) == Fraction(1, 16)
    assert extraction_error(100, 100, blocks=3) == 1


def test_a_universality_under_a_half_is_taken_for_a_slip():
    assert extractable_bits(100, "1/16", universality="1/2") == 94
    with pytest.raises(InputError, match="about 1 or more"):
        extractable_bits(100, "1/16", universality="0.49")
