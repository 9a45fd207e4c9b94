"""Choosing orbits of points so that their character sums stay small."""

import numpy as np

from kwise.common.arrays import Counts, Integers, Words
from kwise.kernels.jit import kernel, popcount

STRETCH = 128
_MAX_EXCESS = 255
"""For one sum, so that a stretch adds up in 16 bits: twice the lanes of 32."""

_UNSEEN = 1 << 62


@kernel
def orbit_sums(points: Words, ends: Counts, masks: Words, table: Integers) -> None:
    """Add to table[o, m] the character sum at masks[m] of the points from ends[o] to ends[o + 1]."""
    for orbit in range(len(ends) - 1):
        members = points[ends[orbit] : ends[orbit + 1]]
        for place in range(len(masks)):
            mask, odd = masks[place], 0
            for index in range(len(members)):
                odd += popcount(members[index] & mask) & 1
            table[orbit, place] += len(members) - 2 * odd


@kernel
def tabu_walk(
    table: Integers,
    sizes: Counts,
    chosen: Counts,
    least: int,
    most: int,
    limit: int,
    tenures: Counts,
    barred_until: Counts,
    sums: Integers,
) -> int:
    """Exchange chosen orbits to lower the excess: the total of |sum of their table rows| beyond the limit.

    Each step takes the best exchange that leaves ``least`` to ``most`` points, and bars the orbit that
    left for that step's tenure. Returns the least excess met; at zero ``chosen`` is a solution. ``sums``
    starts as the sum of the chosen rows, all sums fit 16 bits, and the width is a multiple of STRETCH.
    """
    width, bound, lowest = len(sums), np.int16(limit), _UNSEEN
    size = 0
    for orbit in chosen:
        size += sizes[orbit]
    for step in range(len(tenures)):
        best, place, entering = _UNSEEN, -1, -1
        for orbit in range(len(table)):
            for slot in range(len(chosen) if barred_until[orbit] <= step else 0):
                leaving = chosen[slot]
                if orbit == leaving or not least <= size - sizes[leaving] + sizes[orbit] <= most:
                    continue
                excess = start = 0
                while start < width and excess < best:
                    part = np.int16(0)
                    for offset in range(STRETCH):
                        at = np.uint64(start + offset)
                        value = np.int16(sums[at] - table[leaving, at] + table[orbit, at])
                        beyond = np.int16(max(value, np.int16(-value), bound) - bound)
                        part = np.int16(part + min(beyond, np.int16(_MAX_EXCESS)))
                    excess += int(part)
                    start += STRETCH
                if excess < best:
                    best, place, entering = excess, slot, orbit
        if place < 0:
            break
        leaving, chosen[place] = chosen[place], entering
        barred_until[leaving] = step + tenures[step]
        size += sizes[entering] - sizes[leaving]
        for index in range(width):
            sums[index] += table[entering, index] - table[leaving, index]
        lowest = min(lowest, best)
        if not lowest:
            break
    return lowest
