"""The triple product property puts a matrix product in a group algebra. In D4 a second product comes free."""

import numpy as np

import cohnumans as cu

# Three subsets with the property realize a matrix product. Making a Triple checks them.
s3 = cu.algebras.dihedral(3)
triple = cu.Triple(s3, [["1", "y"], ["1", "x*y"], ["1", "x^2*y"]])
print(f"In a group of order 6, the subsets {triple.words} realize {triple.realization().map}.")
assert triple.shape == (2, 2, 2) and triple.realization().verify()

# The capacity is the largest product of the three sizes. An abelian group cannot pass its order.
capacities = cu.capacity(s3).value, cu.capacity(cu.algebras.cyclic(6)).value
print(f"Its capacity is {capacities[0]}, and that of the cyclic group is {capacities[1]}.\n")
assert capacities == (8, 6)

# A 2×2 product uses four of the eight coefficients in C[D4]. The other four hold A times B with its rows swapped.
a, b = np.array([[1, 2], [3, 5]]), np.array([[-4, 7], [6, 1]])
swapped, twisted = np.array([[6, 1], [-4, 7]]), np.array([[1, 6], [-4, 7]])
for realization, second in [
    (cu.constructions.simultaneous_in_dihedral(), swapped),
    (cu.constructions.simultaneous_in_cyclic(), twisted),
]:
    algorithm = realization.algorithm()
    print(f"{algorithm.map} in {realization.target}: two products in {algorithm.multiplications} multiplications")
    assert algorithm.multiplications == algorithm.lower_bound == 8
    assert np.allclose(algorithm(a.ravel(), b.ravel()), np.ravel([a @ b, a @ second]))

print(f"Strassen's algorithm twice would take {2 * cu.solve(cu.maps.matmul(2)).multiplications}.")
