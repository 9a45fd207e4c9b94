"""Files that hold one string of bits: raw bytes, the digits 0 and 1, or hex. The first bit is the highest."""

import re

import numpy as np

from kwise.algebra.bitrows import BitRows
from kwise.common.errors import InputError
from kwise.common.files import PathLike
from kwise.formats.text import decode, read_bytes, source_name

UNIT_BITS = {"raw": 8, "bits": 1, "hex": 4}
"""The forms, and the bits in a byte or digit of each."""

_SAMPLE_BYTES = 4096
_PRINTABLE = bytes(range(32, 127)) + b"\t\r\n"


def read_bits(path: PathLike, form: str | None, option: str) -> BitRows:
    """One row with all the bits of a file. In text, white space and commas only separate.

    With no ``form`` the file is raw, unless it looks like text: the characters of a file of digits are no
    uniform seed, and not the input that was meant. ``option`` is how the user names the form.
    """
    data, name = read_bytes(path), source_name(path)
    if form is None and _looks_like_text(data):
        raise InputError(f"{name} looks like text, not random bytes: give {option} bits, hex or raw")
    if form in (None, "raw"):
        return BitRows.from_bytes(data, 8 * len(data))
    text, _ = decode(data, name)
    wrong = re.search(r"[^01, \t\n]" if form == "bits" else r"[^0-9a-fA-F, \t\n]", text)
    if wrong:
        line, column = (
            text.count("\n", 0, wrong.start()) + 1,
            wrong.start() - text.rfind("\n", 0, wrong.start()),
        )
        wanted = "a bit" if form == "bits" else "a hex digit"
        raise InputError(f"{name}, line {line}, column {column}: {wrong[0]!r} is not {wanted}")
    digits = text.encode().translate(None, b", \t\n")
    if not digits:
        raise InputError(f"{name} holds no digits")
    if form == "bits":
        return BitRows.from_bits(np.frombuffer(digits, np.uint8)[None] & np.uint8(1))
    return BitRows.from_bytes(bytes.fromhex(digits.decode() + "0" * (len(digits) % 2)), 4 * len(digits))


def encode_bits(rows: BitRows, form: str) -> bytes:
    """All rows without gaps. Zeros fill the last byte or hex digit."""
    if form == "bits":
        return rows.to_bits().tobytes().translate(bytes.maketrans(b"\0\1", b"01")) + b"\n"
    if form == "hex":
        return rows.to_bytes().hex()[: -(-rows.rows * rows.length // 4)].encode() + b"\n"
    return rows.to_bytes()


def _looks_like_text(data: bytes) -> bool:
    # Wide encodings add a mark at the start, and zero bytes between the characters.
    sample = data[:_SAMPLE_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff")
    if len(sample) >= 24:
        return not sample.translate(None, _PRINTABLE)
    return len(sample) >= 4 and not sample.translate(None, b"0123456789abcdefABCDEF, \t\r\n")
