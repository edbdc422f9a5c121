"""A circulant matrix is an element of C[x]/(x^n - 1): n multiplications apply it, and n divisions invert it."""

import numpy as np
from scipy.linalg import circulant

import cohnumans as cu

column, x = [4, 1, 0, -2, 1], np.array([2.0, 7, -1, 8, 3])
ring = cu.algebras.polynomial("x^5 - 1")

algorithm = cu.solve(cu.maps.circulant(5), ring)
print(f"The product takes {algorithm.multiplications} multiplications, not {algorithm.naive_multiplications}.")
assert algorithm.multiplications == algorithm.lower_bound == 5
assert np.allclose(algorithm(column, x), circulant(column) @ x)

# The ring splits into five copies of C, and each takes one division. Exact input gives an exact inverse.
blocks, element = cu.decompose(ring), ring(column)
inverse = blocks.inverse(element)
print(f"The inverse of {element} takes {inverse.divisions} divisions:\n  {inverse.value}")
assert inverse.divisions == 5 and element * inverse.value == ring("1")

rounded = blocks.inverse(np.array(column, dtype=float)).value
assert np.allclose(circulant(rounded), np.linalg.inv(circulant(column)))

# An f-circulant multiplies the entries above the diagonal by f. One algorithm serves every f but zero.
twisted = cu.solve(cu.maps.circulant(5, "f"))
nilpotent = cu.solve(cu.maps.circulant(5, 0))
print(f"An f-circulant takes {twisted.multiplications}, except at {', '.join(twisted.fails_at)}.")
print(f"There it takes {nilpotent.multiplications}.")
assert twisted.multiplications == 5 and twisted.fails_at == ["f = 0"]
assert nilpotent.multiplications == nilpotent.lower_bound == 9
assert np.allclose(twisted.substitute(f=3)(column, x), (circulant(column) + 2 * np.triu(circulant(column), 1)) @ x)
