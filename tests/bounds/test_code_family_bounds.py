"""The bounds of Tsurumaru and Hayashi against their printed formulas and against measured values."""

import decimal
import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from kwise import InputError, LinearCode, NoConstructionError, bounds, constructions, verify
from kwise.objects.code_family import CodeFamily
from tests.naive import codes as naive


def h(p):
    return -p * math.log2(p) - (1 - p) * math.log1p(-p) / math.log(2)


def eta(n, x):
    return h(min(x, 0.5)) + n * x


def e0(s, p):
    return s - (1 + s) * np.log2(p ** (1 / (1 + s)) + (1 - p) ** (1 / (1 + s)))


GRID = np.linspace(0, 1, 20001)


def test_theorems_1_3_and_4_and_lemma_1_hold_for_measured_families():
    rng = np.random.default_rng(0)
    for _ in range(15):
        base = CodeFamily.from_codes([naive.random_code(rng, 4, rng.integers(2, 4)) for _ in range(40)])
        t, epsilon, dual = (
            base.dimensions()[0],
            verify.universality(base).value,
            verify.dual_universality(base).value,
        )
        assert epsilon >= bounds.least_universality(2**4, 2 ** (4 - t))
        assert dual <= bounds.dual_universality(4, t, epsilon)
        assert verify.squared_bias(base).value <= bounds.family_bias(t, dual) ** 2


@pytest.mark.parametrize(("epsilon", "probability"), [("4/5", "1/5"), (1, "3/8"), ("12/7", 1)])
def test_the_tight_family_attains_theorems_1_3_and_4(epsilon, probability):
    base = constructions.tight_family(4, 2, epsilon)
    code = LinearCode(np.hstack([np.eye(4), np.ones((4, 3))]))
    for family, shape, fixed in [
        (base, (4, 2), 0),
        (constructions.subcode_family(code, base), (4, 2), 0),
        (constructions.extension_family(code.dual(), base), (7, 5), 3),
    ]:
        assert verify.universality(family).value == Fraction(epsilon)
        bound = bounds.dual_universality(*shape, epsilon, fixed_dimension=fixed)
        assert verify.dual_universality(family).value == bound == 4 * Fraction(probability)


@pytest.mark.parametrize(
    ("rate", "p", "published"),
    [(0.1, 0.1, 0.221928094887), (0.5, 0.01, 0.238171364508), (0.5, 0.05, 0.041390974037), (0.6, 0.1, 0)],
)
def test_reliability(rate, p, published):
    assert bounds.reliability(rate, p) == pytest.approx(published, abs=1e-12)
    assert bounds.gallager_e0(rate, p) == pytest.approx(e0(rate, p))


def test_the_edges_of_the_channel():
    assert bounds.reliability("1/4", 0) == pytest.approx(0.75)
    assert bounds.reliability(0, "1/2") == bounds.reliability(1, 0) == 0
    assert bounds.delta_biased_secrecy(100, 50, 0).log2_holevo_renyi == pytest.approx(
        math.log2(2 * eta(101 / (4 * math.log(2)) + 100, 2.0**-49)), abs=1e-3
    )
    assert bounds.qkd_secrecy(100, 0, 0) == bounds.Secrecy(-math.inf, -math.inf, -math.inf)
    assert bounds.wiretap_secrecy(100, 10, "0.4") == bounds.Secrecy(0, 1, pytest.approx(math.log2(91)))


@pytest.mark.parametrize(("sacrificed", "epsilon"), list(itertools.product((70, 100, 150), (0.5, 1, 201))))
def test_each_bound_is_its_printed_formula(sacrificed, epsilon):
    n, p, share, t = 200, 0.02, sacrificed / 200, 200 - sacrificed
    exponent = (e0(GRID, p) - GRID * (1 - share)).max()
    simple, close = (
        max(epsilon, 1) * 2 ** (-n * exponent),
        lambda value: pytest.approx(math.log2(value), abs=1e-5),
    )
    theorem = (epsilon**GRID * 2 ** (-n * (e0(GRID, p) - GRID * (1 - share)))).min()
    assert bounds.log2_decoding_error(n, t, p, epsilon) == close(theorem)
    assert bounds.log2_reliability_error(n, t, p, epsilon) == close(simple)
    assert bounds.log2_type_counting_error(n, t, p, epsilon) == close(min(1, 102 * simple))
    expected = bounds.Secrecy(close(simple), close(math.sqrt(8 * simple)), close(eta(30, simple)))
    assert bounds.wiretap_secrecy(n, sacrificed, p, epsilon, key_bits=30) == expected
    assert bounds.phase_error_secrecy(simple, 30) == expected

    def at_weight(k):
        return min(1, epsilon * 2 ** (-n * (share - h(min(k / n, 0.5)))))

    assert bounds.log2_weight_error(n, t, 7, epsilon) == close(at_weight(7))
    mixed = 0.5 * at_weight(3) + 0.25 * at_weight(8) + 2**-20 * at_weight(150) + 2**-20
    weights = {0: Fraction(1, 4) - Fraction(1, 2**19), 3: "1/2", 8: "1/4", 150: "2^-20"}
    assert bounds.qkd_secrecy(n, sacrificed, weights, epsilon).log2_phase_error == close(mixed)
    assert bounds.qkd_secrecy(n, sacrificed, 8, epsilon, "2^-22").log2_phase_error == close(
        at_weight(8) + 2**-22
    )
    if epsilon >= 1:
        distance = (4 + math.sqrt((n + 1) * epsilon)) * 2 ** (-n * exponent / 2)
        renyi = ((GRID * share - np.log2(p ** (1 - GRID) + (1 - p) ** (1 - GRID))) / (2 - GRID))[:-1].max()
        holevo = 2 * eta(epsilon * (n + 1) / (4 * math.log(2)) + n, 2 ** (1 - n * renyi))
        distance = min(2, distance)
        expected = bounds.DeltaBiasedSecrecy(close(distance), close(eta(n, distance)), close(holevo))
        assert bounds.delta_biased_secrecy(n, sacrificed, p, epsilon) == expected


def test_a_billion_bits_round_to_the_safe_side():
    import mpmath

    n, sacrificed, errors = 10**9, 141_440_674, 2 * 10**7
    with decimal.localcontext(prec=3):
        found = bounds.qkd_secrecy(n, sacrificed, errors, key_bits=10**8)
    with mpmath.workdps(120):
        q = mpmath.mpf(errors) / n
        log_x = -n * (q * mpmath.log(q, 2) + (1 - q) * mpmath.log(1 - q, 2)) - sacrificed
        x = 2**log_x
        holevo = mpmath.log(-x * log_x - (1 - x) * mpmath.log(1 - x, 2) + 10**8 * x, 2)
        for ours, exact in zip(vars(found).values(), (log_x, (log_x + 3) / 2, holevo), strict=True):
            assert 0 <= ours - exact < 1e-13


@pytest.mark.parametrize(
    ("inverse", "forward", "errors"),
    [
        (bounds.qkd_sacrifice, bounds.qkd_secrecy, 3 * 10**7),
        (bounds.wiretap_sacrifice, bounds.wiretap_secrecy, "0.03"),
        (bounds.delta_biased_sacrifice, bounds.delta_biased_secrecy, "0.03"),
    ],
)
def test_the_sacrifice_is_the_least_that_suffices(inverse, forward, errors):
    bits = inverse(10**9, errors, "2^-2000", 2)
    assert (
        forward(10**9, bits, errors, 2).log2_distance
        <= -2000
        < forward(10**9, bits - 1, errors, 2).log2_distance
    )


@pytest.mark.parametrize(
    ("bound", "arguments", "message"),
    [
        (bounds.least_universality, (4, 8), "outputs must be at most 4"),
        (bounds.dual_universality, (4, 2, "3/4"), "below 4/5"),
        (bounds.dual_universality, (7, 2, 1, 3), "dimension must be at least 3"),
        (bounds.gallager_e0, (2, "0.1"), "s must lie between 0 and 1"),
        (bounds.reliability, ("0.5", "0.6"), "p must be at most 1/2"),
        (bounds.log2_decoding_error, (10, 11, "0.1"), "dimension must be at most 10"),
        (bounds.log2_decoding_error, (10, 5, "0.1", -1), "must not be negative"),
        (bounds.log2_weight_error, (10, 5, {1: 1, 2: 1}), "add up to at most 1"),
        (bounds.qkd_secrecy, (10, 5, 1, 1, 0, 6), "key_bits must be at most 5"),
        (bounds.delta_biased_secrecy, (10, 5, "0.1", "1/2"), "at least 1"),
        (bounds.wiretap_sacrifice, (10, "0.1", 0), "strictly between 0 and 2"),
    ],
)
def test_conditions_are_enforced(bound, arguments, message):
    with pytest.raises(InputError, match=message):
        bound(*arguments)


def test_an_unreachable_target_is_not_called_impossible():
    with pytest.raises(NoConstructionError, match="sacrificing all 1000 bits"):
        bounds.qkd_sacrifice(1000, 10, "2^-40", failure="2^-50")


def test_a_probability_given_for_the_dual_universality_shortens_no_sacrifice():
    for call in (
        lambda: bounds.qkd_sacrifice(10**4, 200, "2^-40", epsilon="2^-500"),
        lambda: bounds.qkd_secrecy(10**4, 1000, 200, epsilon=0),
        lambda: bounds.log2_dual_hashing_distance(100, 100, epsilon="2^-100"),
    ):
        with pytest.raises(InputError, match="about 1 or more"):
            call()


@pytest.mark.parametrize(
    ("bound", "arguments"),
    [
        (bounds.least_universality, {"inputs": 16, "outputs": 4}),
        (bounds.dual_universality, {"length": 9, "dimension": 5, "epsilon": 1.25, "fixed_dimension": 2}),
        (bounds.family_bias, {"dimension": 5, "epsilon": 3}),
        (bounds.log2_dual_hashing_distance, {"outputs": 10, "entropy": 31, "epsilon": 3}),
        (bounds.gallager_e0, {"s": 0.25, "p": 0.125}),
    ],
)
def test_symbolic_forms_give_the_same_numbers(bound, arguments):
    assert float(bounds.symbolic(bound).subs(arguments)) == pytest.approx(float(bound(**arguments)))


@pytest.mark.parametrize("errors", [400, 499, 500, 700])
def test_the_ball_of_errors_grows_up_to_half_the_length(errors):
    expected = 1000 * (h(min(errors / 1000, 0.5)) - 1) - 20
    assert bounds.log2_weight_error(1000, 0, errors, "2^-20") == pytest.approx(expected)


def test_trivial_bounds_cap_the_formulas():
    assert bounds.family_bias(0, 9) == 1
    certain = bounds.qkd_secrecy(100, 0, 50, failure=1)
    assert certain == bounds.phase_error_secrecy(1, 100)
    with pytest.raises(InputError, match="about 1 or more"):
        bounds.qkd_secrecy(100, 50, 1, epsilon="0.49")
