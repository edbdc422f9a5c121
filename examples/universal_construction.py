"""Construction 4.6 of the paper, step by step: from the Toeplitz product alone to the algebra C[x]/(x^2n - 1)."""

import cohnumans as cu

beta = cu.maps.toeplitz(3)

print("1. Take a generator for each coordinate, and impose the linear relations among the map's values:")
start = cu.algebras.universal(beta)
print("   " + "\n   ".join(f"{relation} = 0" for relation in start.relations))
assert len(start.relations) == 9 - 3  # Nine nonzero values span three dimensions.

print("2. Put y1 = 1, and make the other generators powers of x1.")
powers = start.with_relations("y1 = 1", "y2 = x1", "y3 = x1^2")
print(f"   {powers.verify()}")
assert powers.verify()

print("3. Put x1^6 = 1, which makes the quotient finite.")
cyclic = powers.with_relations("x1^6 = 1")
print(f"   {cyclic.verify()}, and has dimension {cyclic.dimension}")
assert cyclic.verify() and cyclic.dimension == 6
assert all(cyclic(f"x{k}") == cyclic("x1") ** k for k in range(1, 6))

print("4. Decompose that algebra.")
left, right = ["x1", "x2", "x3", "x4", "x5"], ["y1", "y2", "y3"]
algorithm = cu.realize(beta, cyclic, left=left, right=right).algorithm()
print(f"   {algorithm.multiplications} multiplications, and the lower bound is {algorithm.lower_bound}")
assert algorithm.multiplications == algorithm.lower_bound == 5

print("A relation can go too far. With x1^4 = 1 in step 3:")
verdict = powers.with_relations("x1^4 = 1").verify()
print(f"   {verdict}")
assert not verdict
