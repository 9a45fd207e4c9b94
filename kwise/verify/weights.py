"""The weight distribution of a linear code."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from kwise.algebra import matrices
from kwise.algebra.codes import LinearCode, to_code
from kwise.common.arrays import Bits, Words
from kwise.common.errors import InputError
from kwise.kernels.codewords import tally_weights
from kwise.verify.engine.finding import Finding, Measurement
from kwise.verify.engine.job import Job, Options, OutOfReach
from kwise.verify.engine.property import Levels, Property, register
from kwise.verify.engine.search import Search

__all__ = ["weights"]

MAX_TRANSFORM_LENGTH = 8192
_TABLE_WORDS = 1 << 11
_MAX_SPLIT_LENGTH = 256


def weights(code: LinearCode | ArrayLike, **options: Unpack[Options]) -> Finding:
    """How many words of a code, or of a generator matrix, have each weight from 0 to the length.

    The smaller of the code and its dual is enumerated; MacWilliams' identity gives the other.

    >>> weights([[1, 1, 0], [0, 1, 1]]).value
    [1, 0, 3, 0]
    """
    return _WEIGHTS.measure(code, None, None, None, options)


@dataclass(frozen=True)
class WeightSearch(Search[list[int]]):
    """Tallies the weights of a span. A unit adds one sum of ``steps`` to every column of ``table``.

    With a ``pivot``, one generator of that weight is left out and its support fills words of its own.
    The weights (a, b) on and off the support then stand for two words: a + b and pivot - a + b.
    """

    table: Words
    steps: Words
    scales: Words
    length: int
    pivot: int

    @staticmethod
    def of(generator: Bits) -> "WeightSearch":
        """The search for a basis of at least two rows."""
        length, pivot = generator.shape[1], 0
        if length <= _MAX_SPLIT_LENGTH:
            generator, support = _split_off(generator)
            pivot = int(support.sum())
            on, off = matrices.pack(generator[:, support]), matrices.pack(generator[:, ~support])
            rows, scales = np.hstack([on, off]), [length - pivot + 1] * on.shape[1] + [1] * off.shape[1]
        else:
            rows = matrices.pack(generator)
            scales = [1] * rows.shape[1]
        rows = np.pad(rows, ((0, 0), (0, len(scales) % 2)))
        inner = max(1, (_TABLE_WORDS // rows.shape[1]).bit_length() - 1)
        table = np.zeros((rows.shape[1], 1), np.uint64)
        for row in rows[:inner]:
            table = np.hstack([table, table ^ row[:, None]])
        steps = np.ascontiguousarray(rows[inner:])
        return WeightSearch(table, steps, np.resize(np.array(scales, np.uint64), len(table)), length, pivot)

    @property
    def units(self) -> int:
        return 1 << len(self.steps)

    @property
    def unit_seconds(self) -> float:
        return self.table.size * 4e-10

    def empty(self) -> list[int]:
        return [0] * (self.length + 1)

    def scan(self, start: int, stop: int, so_far: list[int]) -> list[int]:
        gray = matrices.from_ints([start ^ start >> 1], len(self.steps))[0].astype(bool)
        offset = np.bitwise_xor.reduce(self.steps[gray], axis=0)
        keys = np.zeros(self.table.shape[1], np.uint64)
        tallies = np.zeros((2, (self.pivot + 1) * (self.length - self.pivot + 1)), np.int64)
        tally_weights(self.table, self.steps, self.scales, offset, start, stop, keys, tallies)
        joint = tallies.sum(axis=0).reshape(self.pivot + 1, -1)
        counts = np.zeros(self.length + 1, np.int64)
        for on, row in enumerate(joint + joint[::-1] if self.pivot else joint):
            counts[on : on + len(row)] += row
        found: list[int] = counts.tolist()
        return found

    def merge(self, earlier: list[int], later: list[int]) -> list[int]:
        return [first + second for first, second in zip(earlier, later, strict=True)]


def _split_off(generator: Bits) -> tuple[Bits, Any]:
    """A codeword whose support and its complement pack into the fewest words, and a basis for the rest."""
    height, length = generator.shape
    # Each candidate holds its first row once, so it can take that row's place in the basis.
    first, second = np.triu_indices(height)
    candidates = generator[first] ^ generator[second] * (first < second)[:, None]
    sizes = candidates.sum(axis=1, dtype=np.int64)
    best = ((sizes + 63) // 64 + (length - sizes + 63) // 64).argmin()
    return np.delete(generator, first[best], axis=0), candidates[best].astype(bool)


def macwilliams(counts: list[int]) -> list[int]:
    """The weight distribution of the dual code, through the recurrence of the Krawtchouk polynomials."""
    length, size = len(counts) - 1, sum(counts)
    totals = [0] * (length + 1)
    for weight, count in enumerate(counts):
        previous, current = 0, count
        for k in range(length + 1 if count else 0):
            totals[k] += current
            previous, current = (
                current,
                ((length - 2 * weight) * current - (length - k + 1) * previous) // (k + 1),
            )
    return [total // size for total in totals]


def enumeration_steps(code: LinearCode) -> int:
    """The machine words that `distribution` would visit."""
    return (code.length + 63) // 64 << min(code.dimension, code.redundancy)


def distribution(code: LinearCode, job: Job) -> list[int]:
    """The exact weight distribution, or `OutOfReach`."""
    through_dual = code.redundancy < code.dimension
    if through_dual and code.length > MAX_TRANSFORM_LENGTH:
        raise OutOfReach(
            f"MacWilliams' identity is applied up to length {MAX_TRANSFORM_LENGTH}, not {code.length}"
        )
    smaller = code.dual() if through_dual else code
    if smaller.dimension > 62:
        raise OutOfReach(f"the smaller of the code and its dual has 2^{smaller.dimension} words")
    if smaller.dimension < 2:
        counts = np.bincount(smaller.words().sum(axis=1, dtype=np.int64), minlength=code.length + 1).tolist()
    else:
        counts, complete = job.run(WeightSearch.of(smaller.generator))
        if not complete:
            raise OutOfReach(job.shortfall)
    return macwilliams(counts) if through_dual else counts


def prepare_code(x: Any, _k: int, levels: Levels) -> LinearCode:
    if levels not in (None, 2):
        raise InputError(f"codes are binary, so levels must be 2, not {levels}")
    return to_code(x)


def _exact(code: LinearCode, _k: int, job: Job) -> Measurement:
    method = "enumeration of the dual, and MacWilliams" if code.redundancy < code.dimension else "enumeration"
    try:
        counts = distribution(code, job)
    except OutOfReach as reason:
        job.shortfall = str(reason)
        return Measurement(None, None, "not computed")
    return Measurement(counts, counts, method)


_WEIGHTS = register(Property("weights", prepare_code, _exact, claimable=False))
