"""Two single-threaded dask workers beside one, on a job of about a minute: python -m benchmarks.cluster.

Plain threads run in the same rounds, to show what the machine's second core gives without dask.
"""

import functools

import dask
import numpy as np
from distributed import Client, LocalCluster

from benchmarks.timing import best_time, report, require
from kwise import verify

ROWS = np.random.default_rng(0).integers(2, size=(4096, 37), dtype=np.uint8)
ROUNDS = 3


def timed(**options: object) -> tuple[float, verify.Finding]:
    verify.bias(ROWS[:, :30], **options)  # each worker loads the kernel
    return best_time(lambda: verify.bias(ROWS, method="exact", **options), 1, warm=False)


def on_threads(workers: int) -> tuple[float, verify.Finding]:
    return timed(workers=workers)


def on_dask(workers: int, *, profiler: bool) -> tuple[float, verify.Finding]:
    with (
        dask.config.set({"distributed.worker.profile.enabled": profiler}),
        LocalCluster(
            n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        return timed(executor=client)


SETUPS = {
    "threads": on_threads,
    "dask workers": functools.partial(on_dask, profiler=True),
    "dask workers, profiler off": functools.partial(on_dask, profiler=False),
}

if __name__ == "__main__":
    times, findings = {}, []
    # The rounds interleave, so that a busy spell of the machine does not fall on one side alone.
    for _ in range(ROUNDS):
        for name, run in SETUPS.items():
            for workers in 1, 2:
                seconds, found = run(workers)
                times.setdefault((name, workers), []).append(seconds)
                findings.append(found)
    require(all(found.value is not None and found == findings[0] for found in findings), "the findings")
    for name in SETUPS:
        one, two = times[name, 1], times[name, 2]
        report(f"bias of 4096 x {ROWS.shape[1]}, two {name}", min(two), "one", min(one), 1.7)
        print("  by round: " + ", ".join(f"{a / b:.2f}" for a, b in zip(one, two, strict=True)))
