"""Statements about sample spaces in Kurosawa, Johansson and Stinson that need correcting."""

from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from kwise import constructions, verify
from tests.naive import tables as naive


def test_a_sample_space_is_a_multiset():
    """Section 1.1 takes a sample space to be a set. The powering space needs its repeated rows."""
    rows = constructions.powering(13, 4).to_numpy()
    assert verify.bias(rows).value == Fraction(12, 16)
    assert verify.bias(np.unique(rows, axis=0)).value == Fraction(43, 51)


def test_bias_leaves_out_the_empty_parity():
    """Definition 1.3 ranges over every parity, which would give even the uniform space a bias of 1."""
    rows = constructions.uniform(3).to_numpy()
    assert naive.parity_sum(rows.tolist(), []) == len(rows)
    assert verify.bias(rows).value == 0


def test_the_size_and_bias_of_powering():
    """Section 1.1 gives the powering space 2^(2^r) rows. It has 2^(2r), and its bias is below n/2^r."""
    rows = constructions.powering(4, 3).to_numpy()
    assert (len(rows), verify.bias(rows).value) == (2**6, Fraction(3, 8))


def test_the_dimension_of_a_bch_dual():
    """Section 1.1 spends (k + 1)t/2 seed bits on odd k. (k - 1)t/2 + 1 suffice, and the rank may be lower."""
    odd, even = constructions.bch_dual(16, 5), constructions.bch_dual(15, 6)
    assert (odd.dimension, verify.strength(odd).value) == (9, 5)
    assert (even.dimension, verify.strength(even).value) == (10, 6)


@given(naive.tables(levels=(2,)), st.integers(1, 4))
def test_bias_bounds_independence_more_sharply(rows, k):
    """Proposition 1.3 turns bias b into independence b. The factor 1 - 2^-k can be kept."""
    k, bias = min(k, rows.shape[1]), verify.bias(rows).value
    assert verify.independence(rows, k).value <= (1 - Fraction(1, 2**k)) * bias
    assert verify.decorrelation(rows, k).value ** 2 <= (2**k - 1) * bias**2
