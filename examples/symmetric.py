"""A symmetric matrix takes n(n + 1)/2 multiplications: by the paper's sum of Hankel matrices, and by `solve`."""

import numpy as np

import cohnumans as cu

n = 4
realization = cu.constructions.symmetric_by_hankel(n)
assert realization.verify()
by_hankel = realization.algorithm()
print(f"The paper's route takes {by_hankel.multiplications} multiplications, in {realization.target}.\n")

# The engine's own route has the same count, and needs no roots of unity.
direct = cu.solve(cu.maps.symmetric(n), field="Q")
print(direct)

random = np.random.default_rng(0)
square, x = random.normal(size=(n, n)), random.normal(size=n)
matrix = square + square.T
for algorithm in by_hankel, direct:
    assert algorithm.multiplications == algorithm.lower_bound == n * (n + 1) // 2
    assert np.allclose(algorithm(matrix[np.triu_indices(n)], x), matrix @ x)
