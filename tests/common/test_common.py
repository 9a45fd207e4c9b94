"""Exact numbers and whole-file writes."""

import os
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kwise import InputError
from kwise.common import numbers
from kwise.common.files import write_text, write_whole

positive = st.fractions(min_value=Fraction(1, 10**30), max_value=10**30)


@pytest.mark.parametrize(
    "given_as", ["1/256", "2^-8", "2**-8", " 2 ^ (-8) ", "1/2^8", "4*2^{-10}", "2^−8", "3.90625e-3", 2**-8]
)
def test_spellings_of_an_epsilon(given_as):
    assert numbers.to_fraction(given_as) == Fraction(1, 256)


def test_floats_mean_what_was_typed():
    assert numbers.to_fraction(1e-12) == Fraction(1, 10**12)
    assert numbers.to_fraction(np.float64(0.1)) == Fraction(1, 10)
    assert numbers.to_fraction(3 * 2.0**-200) == Fraction(3, 2**200)


@pytest.mark.parametrize(
    "bad", ["", "1/0", "0^-1", "2^-10000000", "1e-99999999", "nan", float("inf"), None, True, "1,5"]
)
def test_what_is_no_number(bad):
    with pytest.raises(InputError, match="must be a number"):
        numbers.to_fraction(bad)


def test_whole_numbers():
    assert [numbers.to_integer(value, "n") for value in ("2^64", "1e3", np.int8(5))] == [2**64, 1000, 5]
    for bad in "2^-1", 2.0, True, "x", None, np.array([1, 2]):
        with pytest.raises(InputError, match="n must be a whole number"):
            numbers.to_integer(bad, "n")


def test_numbers_of_any_size_survive_as_text():
    value = Fraction(3**20000, 2**50000)
    assert numbers.to_fraction(numbers.exact_text(value)) == value
    assert numbers.show(value) == "~2^-18300.75"


@given(positive)
def test_safe_rounding(value):
    assert Fraction(2) ** (numbers.ceil_log2(value) - 1) < value <= Fraction(2) ** numbers.ceil_log2(value)
    assert value <= numbers.sqrt_up(value) ** 2 <= value * (1 + Fraction(1, 2**62))
    assert numbers.sqrt_up(value**2) == value


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "data"
    write_text(path, "old")
    with pytest.raises(ZeroDivisionError), write_whole(path) as stream:
        stream.write(b"new")
        stream.write(bytes(1 // 0))
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_private_file_is_never_overwritten(tmp_path):
    path = tmp_path / "key"
    write_text(path, "secret", private=True, overwrite=False)
    assert os.name != "posix" or path.stat().st_mode & 0o777 == 0o600
    with pytest.raises(InputError, match="already exists"):
        write_text(path, "other", overwrite=False)
    with pytest.raises(InputError, match="already exists"), write_whole(tmp_path / "late", overwrite=False):
        write_text(tmp_path / "late", "first")
    assert (path.read_text(), (tmp_path / "late").read_text()) == ("secret", "first")


def test_places_that_cannot_be_written(tmp_path):
    for path in tmp_path, tmp_path / "missing" / "file":
        with pytest.raises(InputError, match="cannot write"):
            write_text(path, "text")
