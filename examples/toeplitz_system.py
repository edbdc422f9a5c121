"""Solve a Toeplitz system of 50,000 unknowns with SciPy's conjugate gradients, and never store the matrix."""

import numpy as np
from scipy.linalg import matmul_toeplitz
from scipy.sparse.linalg import cg

import cohnumans as cu

# The covariance of a stationary signal with some noise: entry (i, j) depends only on the lag i - j.
n = 50_000
lags = np.arange(1 - n, n)
diagonals = np.exp(-abs(lags) / 10) + 0.5 * (lags == 0)
observed = np.random.default_rng(0).normal(size=n)

operator = cu.solve(cu.maps.toeplitz(n)).operator(diagonals)
print(operator)
solution, status = cg(operator, observed, rtol=1e-10)

residual = np.linalg.norm(matmul_toeplitz(diagonals[n - 1 :], solution) - observed) / np.linalg.norm(observed)
print(f"Relative residual, by SciPy's own Toeplitz product: {residual:.1e}")
print(f"The dense matrix would take {8 * n * n / 1e9:.0f} GB.")
assert status == 0 and residual < 1e-9
