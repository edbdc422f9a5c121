"""Quaternion and complex matrices as real blocks, beside the plain NumPy products.

    python benchmarks/blocks.py [SIZE ...]

The error is the largest difference on a few rows from a product in extended precision, over the largest entry.
"""

import argparse
import time
from collections.abc import Callable
from typing import Any

import numpy as np

import cohnumans as cu

SIZES = (16, 64, 128, 256, 512, 1024, 2048)


def complex_product(a: Any, b: Any) -> list[Any]:
    return [a[0] @ b[0] - a[1] @ b[1], a[0] @ b[1] + a[1] @ b[0]]


def quaternion_product(a: Any, b: Any) -> list[Any]:
    return [
        a[0] @ b[0] - a[1] @ b[1] - a[2] @ b[2] - a[3] @ b[3],
        a[0] @ b[1] + a[1] @ b[0] + a[2] @ b[3] - a[3] @ b[2],
        a[0] @ b[2] - a[1] @ b[3] + a[2] @ b[0] + a[3] @ b[1],
        a[0] @ b[3] + a[1] @ b[2] - a[2] @ b[1] + a[3] @ b[0],
    ]


def least_times(jobs: list[Callable[[], Any]], rounds: int) -> list[float]:
    """The jobs take turns, so that a busy moment does not favour one."""
    times = [[], []]
    for _ in range(rounds):
        for job, found in zip(jobs, times):
            start = time.perf_counter()
            job()
            found.append(time.perf_counter() - start)
    return [min(found) for found in times]


def compare(title: str, plain: Callable[[Any, Any], Any], parts: int, target: float, sizes: list[int]) -> None:
    algorithm = cu.solve(cu.BilinearMap.from_function(lambda a, b: entries(plain, a, b), parts, parts), field="R")
    print(f"\n{title}: {algorithm.program}, beside {parts**2} products; the target at 2048 is {target}x")
    print(f"{'n':>6} {'plain ms':>10} {'ours ms':>10} {'ratio':>7} {'plain error':>12} {'our error':>10}")
    rng, losses = np.random.default_rng(0), []
    for n in sizes:
        a, b = (list(rng.standard_normal((parts, n, n))) for _ in range(2))
        jobs = [lambda a=a, b=b: plain(a, b), lambda a=a, b=b: algorithm(a, b, mul=np.matmul)]
        exact = np.array(plain([x[:4].astype(np.longdouble) for x in a], [x[:, :64].astype(np.longdouble) for x in b]))
        results = [np.array(job()) for job in jobs]
        assert np.allclose(*results, rtol=0, atol=1e-9), "the results differ"
        errors = [float(abs(result[:, :4, :64] - exact).max() / abs(exact).max()) for result in results]
        del results
        slow, fast = least_times(jobs, 5 if n > 1024 else 9 if n > 256 else 40)
        print(
            f"{n:>6} {1e3 * slow:>10.3f} {1e3 * fast:>10.3f} {slow / fast:>6.2f}x {errors[0]:>12.1e} {errors[1]:>10.1e}"
        )
        losses += [n] * (slow < fast)
    print(
        f"The plain product wins at n = {', '.join(map(str, losses))}." if losses else "The plain product never wins."
    )


def entries(plain: Callable[[Any, Any], Any], a: Any, b: Any) -> list[Any]:
    """The formulas, from 1×1 blocks."""
    return [block[0, 0] for block in plain(a.reshape(-1, 1, 1), b.reshape(-1, 1, 1))]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sizes", nargs="*", type=int, default=list(SIZES))
    chosen = parser.parse_args().sizes
    compare("Quaternion matrices", quaternion_product, 4, 1.6, chosen)
    compare("Complex matrices", complex_product, 2, 1.25, chosen)
