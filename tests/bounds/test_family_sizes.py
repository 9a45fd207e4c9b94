"""Stinson's bound against measured families."""

import pytest
from hypothesis import assume, given

from kwise import ImpossibleError, bounds, constructions, verify
from tests.naive.tables import tables


@given(tables())
def test_no_table_is_smaller(rows):
    found = verify.universality(rows) if rows.shape[1] > 2 else None
    assume(found is not None and found.levels < rows.shape[1])
    assert len(rows) >= bounds.universal_family_size(rows.shape[1], found.levels, found.value)


def test_it_is_attained():
    family = constructions.f1_hash(6, 2)
    assert bounds.universal_family_size(2**6, 2**2, verify.universality(family).value) == family.size
    pairings = [[0, 0, 1, 1], [0, 1, 0, 1], [0, 1, 1, 0]]
    assert bounds.universal_family_size(4, 2, verify.universality(pairings).value) == 3
    with pytest.raises(ImpossibleError, match="at least 2/3"):
        bounds.universal_family_size(4, 2, "1/2")
