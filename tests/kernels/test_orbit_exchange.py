"""The kernels of the quasi-cyclic search against their definitions."""

import itertools

import numpy as np
import pytest

from kwise.kernels.orbit_exchange import STRETCH, orbit_sums, tabu_walk


def test_orbit_sums():
    rng = np.random.default_rng(0)
    points, masks = (
        rng.integers(1 << 32, size=90, dtype=np.uint64),
        rng.integers(1 << 32, size=7, dtype=np.uint64),
    )
    ends, table = np.array([0, 0, 1, 18, 90]), np.zeros((4, 9), np.int16)
    orbit_sums(points, ends, masks, table)
    for row, (start, stop) in zip(table.tolist(), itertools.pairwise(ends), strict=True):
        assert row == [
            sum((-1) ** int(x & mask).bit_count() for x in points[start:stop]) for mask in masks
        ] + [0, 0]


@pytest.mark.parametrize(("seed", "limit"), [(0, 10), (1, 20), (2, 25), (3, 0)])
def test_each_step_of_the_walk_takes_the_best_allowed_exchange(seed, limit):
    rng = np.random.default_rng(seed)
    table, sizes = rng.integers(-9, 10, (12, 3 * STRETCH)).astype(np.int16), rng.integers(1, 4, 12)
    tenures, state, barred, excesses = rng.integers(1, 4, 6), [0, 1, 2], {}, []
    for step, tenure in enumerate(tenures):
        moves = []
        for orbit, slot in itertools.product(range(12), range(3)):
            after = [*state[:slot], orbit, *state[slot + 1 :]]
            if after != state and barred.get(orbit, 0) <= step and 5 <= sizes[after].sum() <= 7:
                moves.append((np.maximum(np.abs(table[after].sum(axis=0)) - limit, 0).sum(), orbit, slot))
        excess, orbit, slot = min(moves)
        barred[state[slot]], state[slot] = step + tenure, orbit
        excesses.append(excess)
        if not excess:
            break
    chosen, sums = np.arange(3), table[:3].sum(axis=0, dtype=np.int16)
    assert tabu_walk(table, sizes, chosen, 5, 7, limit, tenures, np.zeros(12, np.int64), sums) == min(
        excesses
    )
    assert chosen.tolist() == state
