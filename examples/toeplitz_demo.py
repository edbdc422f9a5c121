"""The main job: realize the 4×4 Toeplitz product in C[x]/(x^8 - 1), and run the algorithm."""

import numpy as np

import cohnumans as cu

realization = cu.realize(cu.maps.toeplitz(4), cu.algebras.polynomial("x^8 - 1"))
assert realization.verify()
algorithm = realization.algorithm()
print(algorithm.report())

t, x = np.array([3.0, -1, 4, 1, -5, 9, 2]), np.array([6.0, 5, -3, 5])
matrix = np.array([[t[i - j + 3] for j in range(4)] for i in range(4)])
ours, numpys = np.real_if_close(algorithm(t, x)), matrix @ x
print(f"\nThe algorithm gives {ours.round(9)}\nNumPy gives         {numpys}")
assert algorithm.multiplications == 7 and np.allclose(ours, numpys)
