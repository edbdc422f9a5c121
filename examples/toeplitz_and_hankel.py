"""Toeplitz and Hankel matrices sit in circulants of twice the size, and take 2n - 1 multiplications."""

import numpy as np
from scipy.linalg import hankel, toeplitz

import cohnumans as cu

n = 3
entries, x = np.array([3.0, -1, 4, 1, -5]), np.array([9.0, 2, -6])

# The circulant has one entry to spare. It is chosen to make an eigenvalue zero, which saves that product.
realization = cu.constructions.toeplitz_in_circulant(n)
print(realization)
assert realization.verify()
for_toeplitz = realization.algorithm()
assert np.allclose(for_toeplitz(entries, x), toeplitz(entries[n - 1 :], entries[n - 1 :: -1]) @ x)

# A Hankel matrix is a Toeplitz matrix with its columns reversed.
for_hankel = cu.constructions.hankel_in_circulant(n).algorithm()
assert np.allclose(for_hankel(entries, x), hankel(entries[:n], entries[n - 1 :]) @ x)

print()
for algorithm in for_toeplitz, for_hankel:
    print(f"{algorithm.map}: {algorithm.multiplications} multiplications, lower bound {algorithm.lower_bound}")
    assert algorithm.multiplications == algorithm.lower_bound == 2 * n - 1
