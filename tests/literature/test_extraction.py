"""Statements in Ng, Vidick and Wehner's notes on privacy amplification that need correcting."""

import math
from fractions import Fraction

import numpy as np
import pytest

from kwise import bounds, constructions, verify


def test_helstrom_has_the_whole_trace_norm():
    """For subnormalised states the notes halve the norm twice, and give 3/4 for a sure guess."""
    states = [np.diag([0.5, 0]), np.diag([0, 0.5])]
    assert 0.5 + 0.5 * verify.trace_distance(*states) == pytest.approx(0.75)
    assert verify.QuantumSource(states).helstrom() == pytest.approx(1)


def test_the_pretty_good_bound_has_a_square_root():
    """The distance of a bit is at most sqrt((PGM - 1/2) / 2). The printed square fails on a known bit."""
    known = verify.QuantumSource([np.diag([0.5, 0]), np.diag([0, 0.5])])
    distance, advantage = known.extractor_distance([0, 1]), known.pretty_good_probability() - 0.5
    assert distance > 2**-0.5 * advantage**2
    assert distance == pytest.approx(2**-0.5 * advantage**0.5)


def test_parity_need_not_become_uniform():
    """It is not enough that no bit is constant: with chances 4^-j of a 1 the distance stays above 1/6."""
    chances = [Fraction(1, 4**j) for j in range(1, 60)]
    assert bounds.parity_distance(chances) > Fraction(1, 6)
    parities = [x.bit_count() % 2 for x in range(64)]
    assert verify.extractor_distance(parities, verify.Source.independent(chances[:6])).value > Fraction(1, 6)


def test_the_leftover_hash_lemma_gives_two_more_bits():
    """Theorem 4.3.1 takes m = k - 2 log(1/error), but its own proof allows 2 more."""
    source, error = verify.Source.bit_fixing("**0*1*"), Fraction(1, 4)
    assert 4 - 2 * math.log2(1 / error) == 0 and bounds.extractable_bits(4, error) == 2
    assert verify.extractor_distance(constructions.toeplitz(6, 2), source, claim=error).verdict == "proved"


def test_pairwise_independence_needs_the_zero_slope():
    """The notes' "2-universal" is pairwise independence: Toeplitz lacks it, and a x + b needs a = 0."""

    def pairs(table):
        return set(map(tuple, table[:, :2].tolist()))

    affine = constructions.truncated_affine(2, 2).to_numpy()
    assert len(pairs(affine)) == 16
    assert len(pairs(affine[np.arange(16) % 4 != 0])) == 12
    assert len(pairs(constructions.toeplitz(2, 2).to_numpy())) == 4
