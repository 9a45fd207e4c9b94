import itertools
import math
from fractions import Fraction

import pytest

from kwise import BooleanFunction, InputError, bounds, constructions, verify
from tests.naive import functions as naive


@pytest.mark.parametrize(("inputs", "outputs"), [(2, 1), (2, 2), (3, 1)])
def test_no_small_function_passes_the_limit(inputs, outputs):
    for k in range(inputs + 1):
        tables = itertools.product(range(1 << outputs), repeat=1 << inputs)
        best = min(naive.deviation(table, outputs, k, uniform=True) for table in tables)
        assert bounds.resilient_k_limit(inputs, outputs, best) >= k
        assert not best or bounds.resilient_k_limit(inputs, outputs, best * Fraction(99, 100)) < k


def test_perfect_and_simplex_codes_meet_the_limit():
    for sizes, k in ((7, 4), 2), ((23, 12), 6), ((24, 12), 7), ((15, 4), 7), ((30, 2), 19):
        assert bounds.resilient_k_limit(*sizes) == k == constructions.resilient(*sizes, 0).claims[0].k


def test_corollary_4_3_is_its_formula_and_allows_what_exists():
    for error in 0.01, 0.2:
        delta = (1 + error) / (2 * (1 - error))
        z = math.log2(2000 / 7) / math.log2((1 - delta**8) / (0.5 - delta**8)) - 1
        assert bounds.resilient_outputs_limit(1000, 8, error) == math.floor(1000 + math.log2(delta**8 / z))
    parity = BooleanFunction.from_table([0, 1, 1, 0, 1, 0, 0, 1])
    assert bounds.resilient_outputs_limit(3, 2, verify.resilience(parity, 2).value) >= 1
    assert bounds.resilient_outputs_limit(15, 2, 0) >= 11
    with pytest.raises(InputError, match="too large"):
        bounds.resilient_outputs_limit(100, 2, "1/2")


def test_the_curves():
    for loss in "0.1", "0.5", "0.9":
        rate = bounds.linear_resilient_rate(loss)
        assert -rate * math.log2(rate) - (1 - rate) * math.log2(1 - rate) == pytest.approx(float(loss))
        assert rate < bounds.almost_resilient_rate(loss)
    assert [bounds.linear_resilient_rate(loss) for loss in (0, 1)] == [0, Fraction(1, 2)]
    k = constructions.resilient(1000, 500, "2^-505").claims[0].k
    assert 0 < bounds.almost_resilient_rate("1/2") - Fraction(k, 1000) < 0.01


def test_the_papers_k_is_the_last_that_meets_epsilon():
    for degree, outputs in itertools.product((3, 5, 7), (40, 41)):
        epsilon = Fraction(1, 3 << outputs)
        k = bounds.weil_resilient_k(100, outputs, epsilon, degree)
        below, above = (bounds.weil_resilience(100, outputs, order, degree) for order in (k, k + 1))
        assert below <= epsilon < above


def test_the_edges_of_the_bounds():
    assert bounds.weil_resilient_k(80, 60, "2^-70") == 0
    assert bounds.resilient_distance(2, 1) == Fraction(3, 4)
    # With one input of three left free, a probability of 1/2 or 0 is within 1/4 of 1/4.
    assert [bounds.resilient_k_limit(3, 2, epsilon) for epsilon in ("0.24", "1/4")] == [1, 2]
