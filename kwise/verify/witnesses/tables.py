"""What a saved witness reaches on a table, straight from the definitions."""

import math
from collections import Counter
from fractions import Fraction
from typing import Any

MAX_ROWS = 1 << 22


class BadWitness(Exception):
    """The witness does not fit the input."""


class NotCheckable(Exception):
    """The input is too large for plain Python."""


def patterns(x: Any, columns: list[int], k: int | None = None) -> Counter[tuple[Any, ...]]:
    """How often each pattern shows in these distinct columns of an array or an implicit table."""
    length = x.length if hasattr(x, "levels") else len(_array(x)[0])
    if not columns or len(set(columns)) != len(columns) or not all(0 <= c < length for c in columns):
        raise BadWitness(f"{columns} are not distinct columns of the input")
    if k is not None and len(columns) != k:
        raise BadWitness(f"it has {len(columns)} columns, not {k}")
    if not hasattr(x, "levels"):
        return Counter(tuple(row[c] for c in columns) for row in _rows(x))
    if hasattr(x, "vector") and len(columns) <= 20:
        # The rows of a linear space show each sum of the generator's rows equally often.
        span = {(0,) * len(columns)}
        vectors = [x.vector(c) for c in columns]
        for row in (tuple(vector >> bit & 1 for vector in vectors) for bit in range(x.dimension)):
            if row not in span:
                span |= {tuple(a ^ b for a, b in zip(row, known, strict=True)) for known in span}
        return Counter(dict.fromkeys(span, x.size // len(span)))
    if x.size > MAX_ROWS:
        raise NotCheckable("the table has more than 2^22 rows")
    return Counter(tuple(x[seed, c] for c in columns) for seed in range(x.size))


def _array(x: Any) -> Any:
    """A data frame is indexed by its column names, so take its entries."""
    return x.__array__() if hasattr(x, "__array__") else x


def _rows(x: Any) -> Any:
    x = _array(x)
    return x.tolist() if hasattr(x, "tolist") else x


def alphabet_size(x: Any, finding: dict[str, Any]) -> int:
    """The finding's levels, once it is clear that the input allows them."""
    seen = x.levels if hasattr(x, "levels") else len({symbol for row in _rows(x) for symbol in row})
    if finding["levels"] < max(2, seen):
        raise BadWitness(f"it assumes {finding['levels']} symbols, but the input has {seen}")
    return int(finding["levels"])


def bias(x: Any, finding: dict[str, Any]) -> Fraction:
    if alphabet_size(x, finding) != 2:
        raise BadWitness("the input is not binary")
    counts = patterns(x, finding["witness"]["columns"])
    either = next(iter(counts))[0]
    return abs(Fraction(sum((-1) ** y.count(either) * count for y, count in counts.items()), counts.total()))


def independence(x: Any, finding: dict[str, Any]) -> Fraction:
    witness, k = finding["witness"], finding["k"]
    counts = patterns(x, witness["columns"], k)
    share = Fraction(counts[tuple(witness["symbols"])], counts.total())
    cells = alphabet_size(x, finding) ** k
    if not share and len(counts) == cells:
        raise BadWitness(f"{witness['symbols']} is not a pattern of the input's symbols")
    return abs(share - Fraction(1, cells))


def decorrelation(x: Any, finding: dict[str, Any]) -> Fraction:
    counts = patterns(x, finding["witness"]["columns"], finding["k"])
    fair, rows = Fraction(1, alphabet_size(x, finding) ** finding["k"]), counts.total()
    return sum((abs(Fraction(count, rows) - fair) for count in counts.values()), 1 - len(counts) * fair)


def strength(x: Any, finding: dict[str, Any]) -> int:
    columns, levels = finding["witness"]["columns"], finding["levels"]
    counts = patterns(x, columns)
    sizes = [levels[c] if isinstance(levels, list) else levels for c in columns]
    if any(size < len({y[i] for y in counts}) for i, size in enumerate(sizes)):
        raise BadWitness("a column has more symbols than its levels")
    if len(counts) == math.prod(sizes) and len(set(counts.values())) == 1:
        raise BadWitness(f"columns {columns} show every pattern equally often")
    return len(columns) - 1
