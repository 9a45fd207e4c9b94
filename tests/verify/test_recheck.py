"""Saved findings are confirmed, and tampered ones are not."""

import ast
import math
import sys
from pathlib import Path

import numpy as np
import pytest

from kwise import constructions, verify
from kwise.verify import witnesses
from kwise.verify.witnesses import families
from tests.naive import codes
from tests.naive.tables import random_table

ROWS = random_table(0, 40, 6)


def test_the_checkers_import_only_the_standard_library_and_each_other():
    for path in Path(witnesses.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", None) or node.names[0].name
                assert module.split(".")[0] in sys.stdlib_module_names or module.startswith(
                    witnesses.__name__
                ), path


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"value": "1/2"}, "not 1/2"),
        ({"lower": "1/2"}, "not 1/2"),
        ({"upper": "0"}, "outside the stated bounds"),
        ({"verdict": "proved"}, "give the verdict refuted"),
        ({"k": 3}, "2 columns, not 3"),
        ({"levels": 1}, "assumes 1 symbols"),
        ({"witness": {"columns": [0, 0], "symbols": [0, 0]}}, "not distinct"),
        ({"witness": {"columns": [0, -1], "symbols": [0, 0]}}, "not distinct"),
        ({"witness": {"columns": [0, 6], "symbols": [0, 0]}}, "not distinct"),
        ({"witness": {"columns": [0, 1], "symbols": [0, 7]}}, "not a pattern"),
        ({"witness": {"columns": [0, 1]}}, "malformed"),
        ({"witness": 3}, "malformed"),
    ],
)
def test_a_tampered_finding_is_wrong(change, message):
    saved = verify.independence(ROWS, 2, claim=0).to_json()
    assert verify.recheck(ROWS, saved).outcome == "confirmed"
    checked = verify.recheck(ROWS, saved | change)
    assert checked.outcome == "wrong"
    assert message in checked.detail


def test_a_witness_of_strength_must_be_uneven():
    rows = constructions.bch_dual(7, 2).to_numpy()
    saved = verify.strength(rows).to_json()
    assert verify.recheck(rows, saved).outcome == "confirmed"
    saved["witness"]["columns"] = [0, 1, 3]
    assert "equally often" in verify.recheck(rows, saved).detail
    assert "more symbols" in verify.recheck(random_table(0, 30, 7, 3), saved).detail


def test_findings_on_other_input_are_wrong():
    for finding in verify.bias(ROWS), verify.decorrelation(ROWS, 3):
        assert verify.recheck(random_table(1, 41, 6), finding).outcome == "wrong"
    assert "not binary" in verify.recheck(ROWS, verify.bias(ROWS).to_json() | {"levels": 3}).detail


def test_what_cannot_be_checked_is_not_confirmed():
    cube, huge = constructions.uniform(3), constructions.powering(6, 20)
    assert verify.recheck(cube, verify.strength(cube)).outcome == "unchecked"
    assert verify.recheck(ROWS, verify.bias(ROWS, method="sampled", samples=50, rng=0)).outcome == "unchecked"
    assert verify.recheck(huge, verify.bias(ROWS)).outcome == "unchecked"


def test_a_data_frame_is_read_by_its_entries():
    class Frame:
        def __array__(self, dtype=None, copy=None):
            return np.array([[0, 0], [0, 1], [1, 1]])

    assert verify.recheck(Frame(), verify.bias(Frame())).outcome == "confirmed"


@pytest.mark.parametrize("seed", range(8))
def test_a_family_with_many_seeds_is_rechecked_by_rank(seed, monkeypatch):
    family = codes.affine_family(np.random.default_rng(seed), 4, 3, 4)
    expected = codes.chances(codes.pairs(family))
    monkeypatch.setattr(families, "MAX_MEMBERS", 1)
    assert [families._probability(family, word, False) for word in range(1, 16)] == [
        expected[word] for word in range(1, 16)
    ]


@pytest.mark.parametrize("dimension", [3, 7])
def test_the_share_of_each_weight_through_the_code_or_its_dual(dimension):
    code = codes.random_code(np.random.default_rng(0), 10, dimension)
    shares = [families._share_of_weight(code, weight) * math.comb(10, weight) for weight in range(11)]
    assert shares == codes.weights(codes.words(code), 10)


@pytest.mark.parametrize("support", [[], [0, 0, 1], [-1, 0], [0, 3]])
def test_a_support_that_is_no_set_of_positions_is_wrong(support):
    saved = verify.distance([[1, 1, 0]]).to_json() | {"witness": {"support": support}}
    assert "not a nonempty set" in verify.recheck([[1, 1, 0]], saved).detail


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"inputs": [0, 0]}, "not distinct"),
        ({"inputs": [0, 3]}, "not distinct"),
        ({"bits": [0, 2]}, "not those of the function"),
        ({"output": 2}, "not those of the function"),
    ],
)
def test_a_subcube_outside_the_function_is_wrong(change, message):
    table = [0, 0, 0, 1, 0, 1, 1, 1]
    saved = verify.resilience(table, 2).to_json()
    assert message in verify.recheck(table, saved | {"witness": saved["witness"] | change}).detail


def test_fewer_levels_than_the_input_shows_are_wrong():
    rows = np.column_stack([random_table(0, 30, 1), random_table(0, 30, 1, 3)])
    assert "assumes 2" in verify.recheck(rows, verify.independence(rows, 1).to_json() | {"levels": 2}).detail
    saved = verify.strength(rows).to_json() | {"levels": [2, 2], "witness": {"columns": [0, 1]}}
    assert "more symbols" in verify.recheck(rows, saved).detail
