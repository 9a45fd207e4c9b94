"""Two single-threaded dask workers beside one, on a job of about a minute: python -m benchmarks.cluster."""

import numpy as np
from distributed import Client, LocalCluster

from benchmarks.timing import best_time, report, require
from kwise import verify

ROWS = np.random.default_rng(0).integers(2, size=(4096, 37), dtype=np.uint8)


def run(workers: int) -> tuple[float, verify.Finding]:
    cluster = LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        verify.bias(ROWS[:, :30], executor=client)  # each worker loads the kernel
        return best_time(lambda: verify.bias(ROWS, executor=client), 1, warm=False)


if __name__ == "__main__":
    (one, alone), (two, together) = run(1), run(2)
    require(alone.value is not None and alone == together, "the findings")
    report(f"bias of 4096 x {ROWS.shape[1]}, two workers", two, "one worker", one, 1.7)
