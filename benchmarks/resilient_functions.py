"""The correlation-immunity order of a truth table, against Sage's Walsh transform alone.

Run ``python -m benchmarks.resilient_functions`` with passagemath-modules, -brial, -pari, -ntl and -flint
installed. With the argument ``memory`` it measures a function of 30 variables instead, and needs no peer.
"""

import resource
import sys
import time

import numpy as np

from benchmarks.timing import best_time, report, require
from kwise import BooleanFunction, verify

ORDER = 4


def maiorana_mcfarland(inputs: int) -> np.ndarray:
    """f(x, y) = x·p(y) + g(y), for random p and g with every p(y) of weight over ORDER, and one just over."""
    rng, half = np.random.default_rng(inputs), inputs // 2
    x = np.arange(1 << half)
    masks = rng.choice(x[np.bitwise_count(x) > ORDER + 1], 1 << inputs - half)
    masks[-1] = (1 << ORDER + 1) - 1 << half - ORDER - 1
    table = np.empty((len(masks), len(x)), np.uint8)
    for row, mask in zip(table, masks, strict=True):
        row[:] = np.bitwise_count(x & mask) + rng.integers(2) & 1
    return table.reshape(-1)


def speed(inputs: int = 24) -> None:
    import sage.all__sagemath_modules  # noqa: F401
    from sage.crypto.boolean_function import BooleanFunction as SageFunction

    table = maiorana_mcfarland(inputs)
    theirs, times = SageFunction(np.packbits(table, bitorder="little")[::-1].tobytes().hex()), []
    for _ in range(3):
        fresh = SageFunction(theirs)  # Sage keeps a spectrum once it has computed it
        seconds, spectrum = best_time(fresh.walsh_hadamard_transform, 1, warm=False)
        times.append(seconds)
    expected = int(np.bitwise_count(np.flatnonzero(np.array(spectrum)[1:]) + 1).min()) - 1
    for label, workers in ("all cores", None), ("one core", 1):
        ours, found = best_time(
            lambda w=workers: verify.correlation_immunity_order(BooleanFunction.from_table(table), workers=w)
        )
        require(
            found.value == expected == ORDER, f"order {found.value}, but Sage's spectrum gives {expected}"
        )
        report(f"correlation-immunity order, {inputs} variables, {label}", ours, "Sage", min(times), 10)


def memory(inputs: int = 30) -> None:
    table = maiorana_mcfarland(inputs)
    f = BooleanFunction.from_table(table)
    for measure, arguments in (verify.correlation_immunity_order, ()), (verify.resilience, (ORDER + 1,)):
        start = time.perf_counter()
        found = measure(f, *arguments, method="exact")
        print(f"{inputs} variables: {found} in {time.perf_counter() - start:.1f} s")
        require(found.value == (2.0 ** (inputs // 2 - inputs - 1) if arguments else ORDER), str(found))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1 << (30 if sys.platform == "darwin" else 20)
    )
    print(f"peak memory, input included: {peak:.2f} GiB (target 6: {'met' if peak < 6 else 'MISSED'})")


if __name__ == "__main__":
    memory() if sys.argv[1:] == ["memory"] else speed()
