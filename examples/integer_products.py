"""Integers multiply through Z[x]: Karatsuba, Toom–Cook and a modular DFT, each from a derived algorithm."""

import cohnumans as cu

# By hand: the digits in base 100 are a polynomial's coefficients, and the product is evaluated at 100.
karatsuba = cu.solve(cu.maps.polymul(2, 2), field="Q")
coefficients = karatsuba([34, 12], [78, 56])
product = sum(c * 100**k for k, c in enumerate(coefficients))
print(f"1234 × 5678 = {product}, from {karatsuba.multiplications} products of two-digit parts\n")
assert product == 1234 * 5678 and karatsuba.multiplications == 3

a, b = 3**20_000, -(7**11_000)
sizes = []


def recorded(x: int, y: int) -> int:
    """A product at the bottom of the recursion."""
    sizes.append(max(x.bit_length(), y.bit_length()))
    return x * y


print(f"Factors of {a.bit_length()} and {b.bit_length()} bits:")
for multiply in cu.integers.karatsuba, cu.integers.toom_cook, cu.integers.modular_dft:
    sizes.clear()
    assert multiply(a, b, mul=recorded) == a * b
    print(f"  {multiply.__name__:12} {len(sizes):4} products of at most {max(sizes)} bits")
