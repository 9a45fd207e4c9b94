"""The likeliest word of a list of weighted codes. A negative weight takes a pair's subcode away."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from kwise.algebra import matrices
from kwise.algebra.codes import LinearCode
from kwise.common.arrays import Bits, Counts, Words
from kwise.common.numbers import show
from kwise.kernels.membership import tally_members
from kwise.verify.engine.job import Job, OutOfReach
from kwise.verify.engine.search import Maximum

Members: TypeAlias = list[tuple[LinearCode, int]]

MAX_WORD_LENGTH = 62
MAX_PIVOTS = 1 << 25
_MAX_CHECK_BITS = 1 << 26
_BLOCK_BITS = 20
_UNIT_STEPS = 1 << 24


class Peak(NamedTuple):
    """The word reaches ``probability``, and no nonzero word exceeds it if the search is ``complete``."""

    probability: Fraction
    word: int
    method: str
    complete: bool = True


@dataclass(frozen=True)
class WordTally(Maximum):
    """Tallies every word of the space. A unit is a block of 2^bits words; a result is [weight, word]."""

    pivots: Words
    weights: Counts
    bits: int
    steps: int

    @staticmethod
    def of(spans: Words, weights: Counts, length: int) -> "WordTally":
        """The search for the codes that the rows of ``spans`` span, with one word an entry."""
        pivots = np.zeros((len(spans), length), np.uint64)
        for start in range(0, len(spans), 4096):
            rest = np.pad(spans[start : start + 4096], ((0, 0), (0, 1)))
            for bit in reversed(range(length)):
                largest = rest.max(axis=1)
                pivot = pivots[start : start + 4096, bit] = largest * (largest >> np.uint64(bit))
                rest = np.minimum(rest, rest ^ pivot[:, None])
        bits, steps, sizes = 0, pivots.size, np.ones(len(pivots), np.int64)
        while bits < min(length, _BLOCK_BITS):
            sizes <<= pivots[:, bits] != 0
            if (total := int(sizes.sum())) > max(_UNIT_STEPS, pivots.size):
                break
            bits += 1
            steps = pivots.size + total + (1 << bits)
        return WordTally(pivots, weights, bits, steps)

    @property
    def units(self) -> int:
        return 1 << int(self.pivots.shape[1]) - self.bits

    @property
    def unit_seconds(self) -> float:
        return self.steps * 1e-9 + 1e-5

    def scan(self, start: int, stop: int, so_far: list[int]) -> list[int]:
        best = self.empty()
        for prefix in range(start, stop):
            tally = np.zeros(1 << self.bits, np.int64)
            tally_members(self.pivots, self.weights, prefix, self.bits, np.zeros(64, np.uint64), tally)
            if prefix == 0:
                tally[0] = -1
            best = self.merge(best, [int(tally.max()), prefix << self.bits | int(tally.argmax())])
        return best

    def settled(self, result: list[int]) -> bool:
        return result[0] == int(self.weights[self.weights > 0].sum())


@dataclass(frozen=True)
class CodewordTrial(Maximum):
    """Tries the members' own words on every member, which suits long codes of low dimension.

    A unit is one message of one member; a result is [weight, member, message].
    """

    generators: Bits
    checks: Bits
    weights: tuple[int, ...]

    @property
    def units(self) -> int:
        return len(self.generators) << int(self.generators.shape[1])

    @property
    def unit_seconds(self) -> float:
        return _trial_seconds(*self.checks.shape)

    def words(self, member: int, messages: range) -> Bits:
        return matrices.multiply(
            matrices.from_ints(messages, self.generators.shape[1]), self.generators[member]
        )

    def scan(self, start: int, stop: int, so_far: list[int]) -> list[int]:
        best, messages = self.empty(), 1 << self.generators.shape[1]
        weights = np.array(self.weights, object if sum(map(abs, self.weights)) >> 62 else np.int64)
        batch = max(16, (1 << 22) // max(1, self.checks[..., 0].size))
        while start < stop:
            member, first = divmod(start, messages)
            count = min(batch, stop - start, messages - first)
            words = self.words(member, range(first, first + count))
            inside = ~matrices.multiply(self.checks, words.T).any(axis=1)
            scores = np.where(words.any(axis=1), weights @ inside, -1)
            best = self.merge(best, [int(scores.max()), member, first + int(scores.argmax())])
            start += count
        return best

    def settled(self, result: list[int]) -> bool:
        return result[0] == sum(weight for weight in self.weights if weight > 0)


def _trial_seconds(members: int, checks: int, length: int) -> float:
    return members * (checks + 1) * (length * 5e-11 + 4e-9) + 3e-7


def _stack(blocks: list[Bits]) -> Bits:
    stacked = np.zeros((len(blocks), max(map(len, blocks)), blocks[0].shape[1]), np.uint8)
    for layer, block in zip(stacked, blocks, strict=True):
        layer[: len(block)] = block
    return stacked


def _costs(members: Members) -> tuple[int | None, int | None]:
    """Rough nanoseconds for the tally and for the trial, or None for one that cannot take these codes."""
    length, count = members[0][0].length, len(members)
    dimensions = [code.dimension for code, _ in members]
    tally = trial = None
    if (
        length <= MAX_WORD_LENGTH
        and count * length <= MAX_PIVOTS
        and not sum(abs(w) for _, w in members) >> 62
    ):
        blocks = 1 << max(0, length - _BLOCK_BITS)
        tally = (1 << length) + sum(1 << dimension for dimension in dimensions) + blocks * count * length
    if count * length * length <= _MAX_CHECK_BITS:
        trial = int(_trial_seconds(count, length - min(dimensions), length) * 1e9) * count << max(dimensions)
    return tally, trial


def is_affordable(members: Members, job: Job) -> bool:
    return any(cost is not None and job.affords(cost, 1e-9) for cost in _costs(members))


def tally_peak(spans: Words, weights: Counts, length: int, total: int, job: Job) -> Peak:
    (score, *where), complete = job.run(WordTally.of(spans, weights, length))
    return Peak(Fraction(max(0, score), total), where[0] if where else 1, "enumeration", complete)


def listed_peak(members: Members, total: int, job: Job) -> Peak:
    """The nonzero word of the greatest summed weight, which is given as a share of ``total``."""
    length = members[0][0].length
    tally, trial = _costs(members)
    if tally is None and trial is None:
        raise OutOfReach(f"{show(len(members))} codes of length {length} are too many to hold")
    generators = []
    for code, _ in members:
        job.require_time()
        generators.append(code.generator)
    weights = tuple(weight for _, weight in members)
    if trial is None or (tally is not None and tally <= trial):
        return tally_peak(matrices.pack(_stack(generators))[..., 0], np.array(weights), length, total, job)
    search = CodewordTrial(_stack(generators), _stack([code.parity_check for code, _ in members]), weights)
    (score, *where), complete = job.run(search)
    word = matrices.to_ints(search.words(where[0], range(where[1], where[1] + 1)))[0] if where else 1
    return Peak(Fraction(max(0, score), total), word, "enumeration", complete)
