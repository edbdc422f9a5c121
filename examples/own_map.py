"""A map of your own, from a NumPy function to a saved algorithm and a standalone Python module."""

import runpy
import tempfile
from fractions import Fraction
from pathlib import Path

import numpy as np

import cohnumans as cu


def anticommutator(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return a @ b + b @ a


# The function runs once on symbols, which proves that it is bilinear.
beta = cu.BilinearMap.from_function(anticommutator, (2, 2), (2, 2))
algorithm = cu.solve(beta, field="Q")
print(algorithm)
assert algorithm.multiplications < algorithm.naive_multiplications

with tempfile.TemporaryDirectory() as folder:
    saved, module = Path(folder, "anticommutator.json"), Path(folder, "anticommutator.py")
    algorithm.save(saved)
    loaded = cu.load(saved)  # Loading checks the algorithm again.
    module.write_text(loaded.emit("python"), encoding="utf-8")
    bilinear = runpy.run_path(str(module))["bilinear"]

a, b = np.array([[1, 2], [3, 5]]) * Fraction(1, 3), np.array([[-4, 7], [6, 1]]) * Fraction(1, 2)
outputs = bilinear(a.ravel(), b.ravel())
print("\nThe generated module is exact on fractions:", *outputs)
assert outputs == list(anticommutator(a, b).ravel())
