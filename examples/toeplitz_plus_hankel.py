"""A Toeplitz plus a Hankel matrix takes 4n - 4 multiplications, one fewer than the paper's 4n - 3."""

import numpy as np
from scipy.linalg import hankel, toeplitz

import cohnumans as cu

n = 4
algorithm = cu.solve(cu.maps.toeplitz_plus_hankel(n))
print(f"n = {n}: {algorithm.multiplications} multiplications, lower bound {algorithm.lower_bound}")
assert algorithm.multiplications == algorithm.lower_bound == 4 * n - 4

random = np.random.default_rng(0)
t, h, x = random.normal(size=2 * n - 1), random.normal(size=2 * n - 1), random.normal(size=n)
matrix = toeplitz(t[n - 1 :], t[n - 1 :: -1]) + hankel(h[:n], h[n - 1 :])
assert np.allclose(algorithm(np.concatenate([t, h]), x), matrix @ x)

# The two parts have 4n - 2 parameters. Each matrix that they share saves one, and the paper counts only the first.
print("These two matrices are both Toeplitz and Hankel:")
for sign in 1, -1:
    shared = sign ** np.add.outer(range(n), range(n))
    print(shared)
    assert (shared == toeplitz(shared[:, 0], shared[0])).all() and (shared == hankel(shared[:, 0], shared[-1])).all()
