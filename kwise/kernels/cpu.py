"""What the CPU that Numba compiles for can do.

This asks Numba's target, not the host, so ``NUMBA_CPU_NAME=generic`` selects the portable code.
"""

import functools
import os

from numba.core.registry import cpu_target


@functools.cache
def features() -> frozenset[str]:
    """The target's LLVM feature names, such as ``avx2`` and ``vpclmulqdq``."""
    _triple, _name, listed = cpu_target.target_context.codegen().magic_tuple()
    return frozenset(entry[1:] for entry in listed.split(",") if entry.startswith("+"))


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
