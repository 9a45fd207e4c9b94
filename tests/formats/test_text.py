import io
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from kwise.common.errors import InputError, TooLargeError
from kwise.formats.text import decode, load_npy, read_bytes


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def test_files_that_cannot_be_read_name_the_cause(tmp_path):
    (tmp_path / "empty").touch()
    (tmp_path / "five").write_bytes(b"12345")
    assert read_bytes(tmp_path / "five", limit=5) == b"12345"
    for name, cause in [("none", "no such file"), (".", "folder"), ("empty", "is empty"), ("five", "limit")]:
        with pytest.raises(InputError, match=cause):
            read_bytes(tmp_path / name, limit=4)


def test_standard_input_is_read_and_endless_input_is_cut_off(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"01\n")))
    assert read_bytes("-") == b"01\n"
    endless = SimpleNamespace(read=lambda size: b"y" * size)
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=endless, closed=False))
    with pytest.raises(TooLargeError, match="standard input goes on past"):
        read_bytes("-", limit=1000)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_every_unicode_encoding_gives_the_same_text(encoding, mark):
    text, notes = decode(f"{mark}é\r\n1\xa0−1\r0 1\n\x1a".encode(encoding), "f")
    assert text == "é\n1 -1\n0 1\n"
    assert bool(notes) == (not mark and encoding != "utf-8")


def test_a_legacy_code_page_is_noted():
    assert decode("é–".encode("cp1252"), "f") == ("é-", ("The file is not UTF-8; read as Windows-1252.",))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"01\n\x1a10", "line 2 holds"),
        (bytes(8), "not a text"),
        (b" \r\n", "empty"),
        (b"\xff\xfe1", "damaged"),
    ],
)
def test_what_is_not_text_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "f")


@pytest.mark.parametrize("dtype", ["u1", ">i4", "f8", "?", "U3"])
@pytest.mark.parametrize("order", "CF")
def test_npy_files_load_as_numpy_wrote_them(dtype, order):
    array = np.arange(6).reshape(2, 3).astype(dtype, order=order)
    assert np.array_equal(load_npy(npy(array), "f"), array)


def test_npy_pickles_and_false_shapes_are_refused():
    good = npy(np.zeros((2, 3), np.uint8))
    huge = good.replace(b"(2, 3), }" + b" " * 12, b"(2, 3000000000000), }")
    cases = [
        (npy(np.array([{}])), "type object"),
        (good[:-1], "5 bytes"),
        (huge, "6 bytes"),
        (good[:20], "header"),
    ]
    for data, cause in cases:
        with pytest.raises(InputError, match=cause):
            load_npy(data, "f")
