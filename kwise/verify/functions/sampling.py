"""The statistical route for resilience: every test on sampled inputs, or else a directed search."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from kwise.algebra import matrices
from kwise.algebra.codes import LinearCode
from kwise.algebra.polynomials import exponents
from kwise.common.arrays import Bits, Counts, Integers
from kwise.common.numbers import show
from kwise.objects.boolean_function import BooleanFunction, values_at
from kwise.objects.table import random_below
from kwise.verify.engine import statistics
from kwise.verify.engine.finding import Measurement
from kwise.verify.engine.job import Job, OutOfReach
from kwise.verify.engine.search import subset_at
from kwise.verify.functions.loading import cell, certificate_advice
from kwise.verify.functions.subcubes import FromCoefficients
from kwise.verify.tables.cells import parity_batches
from kwise.verify.tables.dependencies import light_dependency

_DEFAULT_SAMPLES = 1 << 17
_HUNTING_SAMPLES = 1 << 13
_MAX_SAMPLE_BITS = 1 << 31
_MAX_OUTPUTS = 16
_MAX_DECODED_BITS = 1024
_WINDOW_ORDER, _WINDOW_OUTPUTS, _WINDOW_SECONDS = 6, 3, 0.004
_STEP = 256


@dataclass(frozen=True, eq=False)
class WorstSampledSubcube(FromCoefficients):
    """The score is |count · 2^(k + output_bits) - samples|; ``sizes`` counts each output's samples."""

    output_bits: int
    sizes: Counts
    kept: tuple[Integers, ...]

    def coefficients(self, place: int) -> tuple[Integers, int, int]:
        scale = 1 << self.output_bits
        return self.kept[place], scale, int(self.sizes[place]) * scale - int(self.sizes.sum())


def _search_seconds(samples: int, inputs: int, outputs: int, k: int) -> float:
    """The time of `_worst_in_sample`, or infinity past its limits."""
    masks = sum(math.comb(inputs, size) for size in range(1, k + 1)) if k <= 32 else math.inf
    if outputs > _MAX_OUTPUTS or masks * 2**outputs > 1 << 26 or samples * inputs > _MAX_SAMPLE_BITS:
        return math.inf
    each = 2e-5 * (k + 2) + 4e-9 * masks + math.comb(inputs, k) * FromCoefficients.subset_seconds(inputs, k)
    return float(2**outputs * each + samples * (6e-12 * masks + 3e-9 * inputs))


def _worst_in_sample(x: Bits, y: Counts, outputs: int, k: int, job: Job) -> tuple[list[int], bool]:
    """The result of the search over every output, subset and pattern, and whether it was complete."""
    sizes = np.bincount(y, minlength=1 << outputs)
    if k == 0:
        scores = np.abs((sizes << outputs) - len(y))
        return [int(scores.max()), 0, 0, int(scores.argmax())], True
    kept = []
    for rows in np.split(x[np.argsort(y, kind="stable")], np.cumsum(sizes)[:-1]):
        columns = matrices.pack(np.ascontiguousarray(rows.T))
        batches: list[Integers] = [np.zeros(1, np.int32)]
        for size in range(1, k + 1):
            for _, sums in parity_batches(columns, len(rows), size, 0, math.comb(len(columns), size)):
                job.require_time()
                batches.append(sums)
        kept.append(np.concatenate(batches))
    result, complete = job.run(
        WorstSampledSubcube(x.shape[1], k, np.arange(len(sizes)), outputs, sizes, tuple(kept))
    )
    if result[0] < 0:
        raise OutOfReach(job.shortfall)
    return result, complete


def _evaluate(f: BooleanFunction, points: Sequence[int], job: Job) -> list[int]:
    values: list[int] = []
    for start in range(0, len(points), _STEP):
        job.require_time()
        values += values_at(f, points[start : start + _STEP])
        job.report(len(values), len(points))
    return values


def _draw(f: BooleanFunction, count: int, rng: np.random.Generator, job: Job) -> tuple[Bits, Bits]:
    """Uniform inputs and their values, as rows of bits."""
    x, y = np.empty((count, f.inputs), np.uint8), np.empty((count, f.outputs), np.uint8)
    for start in range(0, count, 1 << 16):
        points = random_below(1 << f.inputs, min(1 << 16, count - start), rng)
        x[start : start + len(points)] = matrices.from_ints(points, f.inputs)
        y[start : start + len(points)] = matrices.from_ints(_evaluate(f, points, job), f.outputs)
    return x, y


def _numbers(bits: Bits) -> Counts:
    return matrices.pack(bits)[:, 0].astype(np.int64)


def _affordable(f: BooleanFunction, wanted: int, job: Job) -> int:
    """The largest power of two, up to ``wanted``, of values that fit in a tenth of the budget."""
    trial, started = random_below(1 << f.inputs, 16, np.random.default_rng(0)), time.perf_counter()
    values_at(f, trial)
    seconds = (time.perf_counter() - started) / len(trial)
    while wanted > 64 and (wanted * seconds > job.budget / 10 or wanted * (f.inputs + f.outputs) > 1 << 28):
        wanted //= 2
    return wanted


def _tests(f: BooleanFunction, k: int) -> int:
    return math.comb(f.inputs, k) << k + f.outputs


def samples_needed(f: BooleanFunction, k: int, half_width: Fraction, risk: Fraction) -> int:
    if math.isinf(_search_seconds(1, f.inputs, f.outputs, k)):
        raise OutOfReach(f"{show(_tests(f, k))} tests are too many to run on any sample")
    # A test has a probability of at most 2^-k and is scaled by 2^k. Chernoff's bound then beats Hoeffding's.
    factor = min(Fraction(4**k), (4 + 8 * half_width) * 2**k)
    return math.ceil(statistics.hoeffding_samples(_tests(f, k), half_width, risk) * factor)


def sampled(f: BooleanFunction, k: int, job: Job) -> Measurement:
    rng = job.rng()
    if job.affords(2, _search_seconds(job.samples or _DEFAULT_SAMPLES, f.inputs, f.outputs, k)):
        return _every_test(f, k, job.samples or _affordable(f, _DEFAULT_SAMPLES, job), rng, job)
    samples = job.samples or _affordable(f, _HUNTING_SAMPLES, job)
    if samples * (f.inputs + f.outputs) > _MAX_SAMPLE_BITS:
        raise OutOfReach(f"{samples} samples of {f.inputs + f.outputs} bits are too many to hold")
    return _some_tests(f, k, samples, rng, job)


def _every_test(f: BooleanFunction, k: int, samples: int, rng: np.random.Generator, job: Job) -> Measurement:
    x, y = _draw(f, samples, rng, job)
    values, cells = _numbers(y), 1 << k + f.outputs
    (score, rank, pattern, output), complete = _worst_in_sample(x, values, f.outputs, k, job)
    positions, share, risk = subset_at(rank, k), Fraction(1, cells), job.risk / (2 * _tests(f, k))
    inside = (x[:, positions] == [pattern >> place & 1 for place in range(k)]).all(axis=1)
    hits = int(np.count_nonzero(inside & (values == output)))
    most, least = (samples + score) // cells, max(0, -((score - samples) // cells))
    widest = max(
        statistics.upper_limit(most, samples, risk) - share,
        share - statistics.lower_limit(least, samples, risk),
    )
    fair = Fraction(1, 1 << f.outputs)
    return Measurement(
        min(1 - fair, statistics.least_distance(hits, samples, share, risk) * 2**k),
        min(1 - fair, widest * 2**k) if complete else 1 - fair,
        f"{'every test' if complete else 'some tests'} on sampled inputs, with binomial limits",
        cell(positions, pattern, output, Fraction(hits, max(1, int(inside.sum()))), fair),
        confidence=job.confidence,
        samples=samples,
        every_test=complete,
    )


@dataclass(frozen=True)
class Suspect:
    """With these inputs fixed, these parities of the outputs may show ``output`` too often or too seldom."""

    positions: list[int]
    pattern: int
    parities: list[int]
    output: int = 0


def _fixed_parity(x: Bits, y: Bits, k: int, rng: np.random.Generator, job: Job) -> Iterator[Suspect]:
    """A parity of outputs that equals a parity of few inputs, by information-set decoding."""
    inputs, bits = x.shape[1], x.shape[1] + y.shape[1]
    if bits > _MAX_DECODED_BITS:
        return
    rows = np.hstack([x, y])[: 4 * bits + 64]
    relations = matrices.null_space(rows ^ rows[0])
    if not len(relations):
        return
    masks, support = relations[:, :inputs], []
    if matrices.rank(masks) < len(masks):
        chosen = matrices.null_space(masks.T)[0]
    else:
        checks = matrices.to_ints(LinearCode(masks).parity_check.T)
        support = light_dependency(checks, rng, min(job.budget / 8, 0.5), job)
        solution = matrices.solve(masks.T, np.isin(np.arange(inputs), support).astype(np.uint8))
        if solution is None or not 0 < len(support) <= k:
            return
        chosen = solution
    if parity := matrices.to_ints(matrices.multiply(chosen[None], relations[:, inputs:]))[0]:
        yield Suspect(support, 0, [parity])


def _uneven_window(x: Bits, y: Bits, k: int, rng: np.random.Generator, job: Job) -> Suspect:
    """Local search: try every test on a few inputs and outputs, keep part of the best, and redraw."""
    (samples, inputs), outputs = x.shape, y.shape[1]
    width = order = min(k, _WINDOW_ORDER)
    watched = min(outputs, _WINDOW_OUTPUTS)
    while width < min(inputs, 256) and _search_seconds(samples, width + 1, watched, order) < _WINDOW_SECONDS:
        width += 1
    seconds = max(min(job.budget / 8, 0.5), min(job.budget / 120, 600.0))
    rounds = int(seconds / max(_WINDOW_SECONDS, _search_seconds(samples, width, watched, order)))
    best, suspect = -1, Suspect([], 0, [])

    def redrawn(kept: Sequence[int], among: int, count: int) -> list[int]:
        chosen = [*rng.permutation(kept)[: rng.integers(len(kept) + 1)], *rng.choice(among, count, False)]
        return sorted(list(dict.fromkeys(map(int, chosen)))[:count])

    for _ in range(max(1, rounds) if width < inputs or watched < outputs else 1):
        window = redrawn(suspect.positions, inputs, width)
        bits = redrawn([parity.bit_length() - 1 for parity in suspect.parities], outputs, watched)
        (score, rank, pattern, output), _ = _worst_in_sample(
            x[:, window], _numbers(y[:, bits]), watched, order, job.quiet()
        )
        if score > best:
            positions = [window[place] for place in subset_at(rank, order)]
            best, suspect = score, Suspect(positions, pattern, [1 << bit for bit in bits], output)
    return suspect


def confirm(
    f: BooleanFunction, suspect: Suspect, samples: int, risk: Fraction, rng: np.random.Generator, job: Job
) -> tuple[Fraction, dict[str, Any]]:
    """A lower limit from fresh inputs: an error on j parities is shared by 2^(outputs - j) outputs."""
    fixed = sum(1 << position for position in suspect.positions)
    corner = sum((suspect.pattern >> place & 1) << at for place, at in enumerate(suspect.positions))
    points = [point & ~fixed | corner for point in random_below(1 << f.inputs, samples, rng)]
    hits = sum(
        all(
            ((y & mask).bit_count() ^ suspect.output >> at) & 1 == 0
            for at, mask in enumerate(suspect.parities)
        )
        for y in _evaluate(f, points, job)
    )
    share = Fraction(1, 1 << len(suspect.parities))
    witness = cell(suspect.positions, suspect.pattern, suspect.output, Fraction(hits, samples), share)
    if len(suspect.parities) < f.outputs:
        witness["output_parities"] = [exponents(mask) for mask in suspect.parities]
    return statistics.least_distance(hits, samples, share, risk) / share / (1 << f.outputs), witness


def _some_tests(f: BooleanFunction, k: int, samples: int, rng: np.random.Generator, job: Job) -> Measurement:
    x, y = _draw(f, samples, rng, job)
    suspects = [*_fixed_parity(x, y, k, rng, job), _uneven_window(x, y, k, rng, job)]
    # The search chose its tests for looking bad on those inputs, so only fresh ones can judge them.
    risk = job.risk / (2 * len(suspects))
    lower, witness = max(
        (confirm(f, suspect, samples, risk, rng, job) for suspect in suspects), key=lambda found: found[0]
    )
    return Measurement(
        lower,
        1 - Fraction(1, 1 << f.outputs),
        "directed search on sampled inputs, confirmed on fresh ones",
        witness if lower else None,
        ("only some tests were tried, which can refute a claim but not confirm it", *certificate_advice(f)),
        confidence=job.confidence,
        samples=samples,
    )
