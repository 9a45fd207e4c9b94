"""Recipe files."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kwise import InputError, SampleSpace, constructions, formats
from kwise.formats import recipes

RECIPE = {
    "format": 1,
    "construction": "powering",
    "parameters": {"length": 5, "degree": 3},
    "modulus": "x^3 + x + 1",
    "claims": [{"property": "bias", "k": None, "relation": "<=", "bound": "1/100", "source": "edited"}],
}


def parse(document):
    return recipes.parse_recipe(json.dumps(document).encode(), "r.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_claims_come_from_the_construction_not_the_file(tmp_path, encoding):
    (tmp_path / "r.json").write_text(json.dumps(RECIPE, indent=1), encoding)
    assert recipes.is_recipe((tmp_path / "r.json").read_bytes())
    assert formats.read_recipe(tmp_path / "r.json").claims == constructions.powering(5, 3).claims
    assert parse(RECIPE)[1][0].source == "edited"


def test_a_planner_stores_its_choice_and_large_numbers_as_text(tmp_path):
    space = constructions.independent(2**64, 4, "2^-30")
    formats.write_recipe(space, tmp_path / "r.json")
    assert f'"{2**64}"' in (tmp_path / "r.json").read_text()
    again = formats.read_recipe(tmp_path / "r.json")
    assert np.array_equal(again.sample(3, 0, [0, 2**64 - 1]), space.sample(3, 0, [0, 2**64 - 1]))
    assert again.recipe.construction != "independent"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "format 2"),
        ({"format": "1"}, "no format version"),
        ({"construction": "os.system"}, "no construction"),
        ({"construction": "biased"}, "planner"),
        ({"modulus": "x^3 + x^2 + 1"}, r"is x\^3 \+ x \+ 1"),
        ({"parameters": {"length": 5}}, "needs degree"),
        ({"parameters": {"length": 5, "degree": 3, "colour": 1}}, "no parameter 'colour'"),
        ({"parameters": [5, 3]}, "'parameters', as an object"),
        ({"claims": [{"property": "bias", "relation": ">=", "bound": 0}]}, "takes <="),
        ({"claims": [{"property": "bias"}]}, "must be a number"),
    ],
)
def test_a_damaged_recipe_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        parse(RECIPE | change)


@pytest.mark.parametrize(
    ("text", "message"),
    [('{"format": 1,\n', "line 2"), ('{"format": 1, "format": 1}', "twice"), ("[" * 9999, "deeply")],
)
def test_text_that_is_no_recipe(text, message):
    with pytest.raises(InputError, match=message):
        recipes.parse_recipe(text.encode(), "r.json")


def test_only_built_objects_have_recipes(tmp_path):
    with pytest.raises(InputError, match="has none"):
        formats.write_recipe(SampleSpace.from_rows([[0, 1]]), tmp_path / "r.json")


json_values = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 9) | st.floats() | st.text("01 /^x-", max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["rows", "generator", "levels", "property", "k", *RECIPE]), inner, max_size=3
        )
    ),
)


@given(st.sampled_from([*RECIPE, "length", "degree"]), json_values)
def test_any_field_gives_an_object_or_a_clear_error(field, value):
    changed = RECIPE | (
        {field: value} if field in RECIPE else {"parameters": RECIPE["parameters"] | {field: value}}
    )
    try:
        built, _ = parse(changed)
    except InputError as error:
        assert "r.json" in str(error)
    else:
        assert built.size == 64


def test_recipes_stay_small_for_huge_fields_and_claims(tmp_path):
    for family in constructions.dodis(4_194_187, 4_000_000), constructions.truncated_affine(4_194_186, 8):
        formats.write_recipe(family, tmp_path / "r.json")
        assert (tmp_path / "r.json").stat().st_size < 1000
        assert recipes.parse_recipe((tmp_path / "r.json").read_bytes(), "r.json")[1] == family.claims
