"""An algebra with nilpotents: the triangular Toeplitz product has rank 2n - 1, but border rank n."""

import numpy as np
from scipy.linalg import toeplitz

import cohnumans as cu

n = 4
beta, ring = cu.maps.triangular_toeplitz(n), cu.algebras.polynomial(f"x^{n}")
realization = cu.realize(beta, ring)
print(realization)
assert realization.verify() and cu.decompose(ring).radical_dimension == n - 1

row, x = np.array([2.0, -3, 5, 7]), np.array([1.0, 4, -1, 6])
assert np.allclose(realization.algorithm()(row, x), np.triu(toeplitz(row)) @ x)

# Moving the n roots of x^n apart gives algorithms of n products that come arbitrarily close.
found = cu.bounds(beta)
print(f"\nRank {found.rank.lower}, by {found.rank.lower_reason}.")
print(f"Border rank {found.border_rank.upper}, by {found.border_rank.upper_reason}.")
assert found.check()
assert found.rank.lower == found.rank.upper == 2 * n - 1
assert found.border_rank.lower == found.border_rank.upper == n
