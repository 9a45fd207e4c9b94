"""``kwise verify --as code``."""

from typing import Any

from kwise.algebra.codes import LinearCode
from kwise.cli.subjects import Ask, Reading, Subject
from kwise.formats.codes import parse_codes


def read(data: bytes, name: str, reading: Reading) -> list[Subject]:
    codes = parse_codes(
        data, name, parity_check=reading.parity_check, header=reading.header, run_column=reading.run_column
    )
    return [
        Subject(title, code, f"a [{code.length}, {code.dimension}] code", notes)
        for title, code, notes in codes
    ]


def survey(x: Any, k: int | None, ask: Ask) -> None:
    """A code's distance and, if they are quick, its weights; a family's two universalities."""
    if not isinstance(x, LinearCode):
        ask("universality")
        ask("dual_universality")
        return
    if x.dimension:
        ask("distance")
    ask("weights", optional=x.dimension > 0)
