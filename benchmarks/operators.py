"""A fixed Toeplitz matrix times a vector, beside scipy.linalg.matmul_toeplitz and the dense product.

    python benchmarks/operators.py

Times are the least CPU time of several runs, taken in turn. An error is the largest one in some rows that are summed
in extended precision, relative to the largest entry of those. Memory is the peak of NumPy's arrays while the operator
is built and applied once.
"""

import os
import sys
import time
import tracemalloc
from collections.abc import Callable
from typing import Any

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
import scipy.linalg

import cohnumans as cu

TARGET = 3
LARGE = (4096, 100_003, 2**20)
SMALL = (16, 64, 128, 256, 512, 1024, 2048)


def least_times(jobs: list[Callable[[], Any]], repeats: int) -> list[float]:
    best = [float("inf")] * len(jobs)
    for _ in range(5):
        for place, job in enumerate(jobs):
            start = time.process_time()
            for _ in range(repeats):
                job()
            best[place] = min(best[place], (time.process_time() - start) / repeats)
    return best


def error(diagonals: Any, x: Any, result: Any) -> float:
    n = len(x)
    rows, reverse = np.linspace(0, n - 1, 16).astype(int), x[::-1].astype(np.longdouble)
    wanted = np.array([(diagonals[i : i + n] * reverse).sum() for i in rows])
    return float(abs(result[rows] - wanted).max() / abs(wanted).max())


def compare(n: int, is_dense: bool) -> float:
    """Print one row, and return how many times faster the operator is."""
    rng = np.random.default_rng(n)
    diagonals, x = rng.normal(size=2 * n - 1), rng.normal(size=n)
    edges = diagonals[n - 1 :], diagonals[n - 1 :: -1]
    with cu.limits(expanded_entries=1):
        algorithm = cu.solve(cu.maps.toeplitz(n))
    algorithm.operator(diagonals)  # So that no import is measured.
    tracemalloc.start()
    operator = algorithm.operator(diagonals)
    operator @ x
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    matrix = scipy.linalg.toeplitz(*edges) if is_dense else None
    jobs = [lambda: operator @ x, (lambda: matrix @ x) if is_dense else lambda: scipy.linalg.matmul_toeplitz(edges, x)]
    results = [job() for job in jobs]
    if not np.allclose(*results, rtol=0, atol=1e-9):
        sys.exit(f"the results differ at n = {n}")
    ours, peer = least_times(jobs, min(100, 1 + 200_000 // n))
    errors = "".join(f"{error(diagonals, x, result):12.1e}" for result in results)
    print(f"{n:9}{ours * 1e3:12.4f}{peer * 1e3:12.4f}{peer / ours:8.2f}{errors}{peak / n:10.0f}", flush=True)
    return peer / ours


def main() -> None:
    heading = f"{'n':>9}{'ours, ms':>12}{'peer, ms':>12}{'ratio':>8}{'our error':>12}{'peer error':>12}{'bytes/n':>10}"
    print(f"Beside matmul_toeplitz; the target is a ratio of {TARGET}\n{heading}")
    ratios = [compare(n, is_dense=False) for n in LARGE]
    print(f"\nBeside the dense product\n{heading}")
    print(f"The dense product wins at n = {[n for n in SMALL if compare(n, is_dense=True) < 1]}")
    if min(ratios) < TARGET:
        sys.exit("the target is missed")


if __name__ == "__main__":
    main()
