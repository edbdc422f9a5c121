"""Blocks within blocks: the algebras of the levels are tensored, and their counts multiply."""

import numpy as np

import cohnumans as cu

# A 2×2 Toeplitz matrix whose entries are 3×3 Toeplitz matrices.
outer, inner = cu.constructions.toeplitz_in_circulant(2), cu.constructions.toeplitz_in_circulant(3)
realization = cu.constructions.multilevel(outer, inner)
assert realization.verify()
algorithm = realization.algorithm()
print(f"{algorithm.map}, in {realization.target}:")
print(f"  {algorithm.multiplications} multiplications, not {algorithm.naive_multiplications}")
assert algorithm.multiplications == algorithm.lower_bound == 3 * 5

random = np.random.default_rng(0)
t, x = random.normal(size=(3, 5)), random.normal(size=6)
blocks = [np.array([[row[i - j + 2] for j in range(3)] for i in range(3)]) for row in t]
matrix = np.block([[blocks[1], blocks[0]], [blocks[2], blocks[1]]])
assert np.allclose(algorithm(t.ravel(), x), matrix @ x)

# Any number of levels will do, each with its own structure.
mixed = cu.solve(cu.maps.kronecker(cu.maps.symmetric(2), cu.maps.circulant(4), cu.maps.hankel(2)))
print(f"{mixed.map}:\n  {mixed.multiplications} multiplications, not {mixed.naive_multiplications}")
assert mixed.multiplications == mixed.lower_bound == 3 * 4 * 3
