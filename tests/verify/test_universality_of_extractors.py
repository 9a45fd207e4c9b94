import json
from fractions import Fraction

import pytest

from kwise import constructions, verify

BUILDERS = {
    "toeplitz": constructions.toeplitz,
    "modified_toeplitz": constructions.modified_toeplitz,
    "F1": constructions.f1_hash,
    "F2": constructions.f2_hash,
}


def test_reference_values_under_both_conventions(shared):
    values = json.loads((shared / "reference" / "codes-and-extractors.json").read_text())["values"]
    families = [entry for entry in values if entry["id"].rsplit("_", 2)[0] in BUILDERS]
    assert len(families) == 11
    for entry in families:
        name, inputs, outputs = entry["id"].rsplit("_", 2)
        family = BUILDERS[name](int(inputs[1:]), int(outputs[1:]))
        # The reference names a dual convention after the dual's dimension.
        measured = {
            "univ_tmin": verify.universality(family),
            "univ_tmax": verify.universality(family, convention="max"),
            "dual_tmax": verify.dual_universality(family),
            "dual_tmin": verify.dual_universality(family, convention="max"),
            "pr_row": verify.squared_bias(family),
        }
        assert {key: found.value for key, found in measured.items()} == {
            key: Fraction(entry["value"][key]) for key in measured
        }


@pytest.mark.parametrize(
    ("verifier", "name"),
    [
        (verify.universality, "toeplitz"),
        (verify.universality, "modified_toeplitz"),
        (verify.dual_universality, "modified_toeplitz"),
    ],
)
def test_twenty_inputs_by_rank(verifier, name):
    found = verifier(BUILDERS[name](20, 10), claim=1)
    assert (found.value, found.method, found.verdict) == (1, "rank", "proved")
