"""The geometric product of galgebra's multivectors in space, with fewer multiplications."""

import sys

import cohnumans as cu

try:
    from galgebra.ga import Ga
except ImportError:
    print("This example needs galgebra, which is not installed. The extra `galgebra` brings it.")
    sys.exit()

space = Ga("e1 e2 e3", g=[1, 1, 1])
algebra = cu.algebras.from_galgebra(space, field="Q")

# This algebra is the 2×2 matrices over Q(i): Strassen's seven products, each of three real ones.
algorithm = cu.solve(algebra)
print(f"{algorithm.multiplications} multiplications, not {algorithm.naive_multiplications}")
assert algorithm.multiplications <= 7 * 3

e1, e2, e3 = space.mv()
a, b = 1 + 2 * e1 - e2 * e3, 3 * e2 + e1 * e2 * e3
print(f"({a}) ({b}) = {algebra.apply(algorithm, a, b)}")

# With a symbol for every coefficient, one comparison covers all multivectors.
a, b = space.mv("a", "mv"), space.mv("b", "mv")
assert algebra.apply(algorithm, a, b) == a * b
print("It agrees with galgebra's own product on general multivectors.")
