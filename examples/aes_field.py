"""The product of two bytes in the AES field GF(2^8) with 24 AND gates, checked on all 65,536 pairs."""

import numpy as np

import cohnumans as cu

field = cu.algebras.polynomial("x^8 + x^4 + x^3 + x + 1", field="GF(2)")
algorithm = cu.solve(field)

# Over GF(2) a multiplication is an AND gate, and an addition is an XOR gate.
print(f"{field}: {algorithm.multiplications} AND and {algorithm.program.additions} XOR gates")
print(f"The schoolbook product takes {algorithm.naive_multiplications} AND gates.")
assert algorithm.multiplications == 24

# The first axis holds the eight bits, lowest first. The other is a batch of every pair of bytes.
a, b = np.divmod(np.arange(256 * 256), 256)
places = np.arange(8)[:, None]
bits = algorithm(a >> places & 1, b >> places & 1)
products = (bits << places).sum(axis=0)
print(f"0x57 · 0x83 = {products[0x5783]:#x}")

# The usual way: shift, reduce by the modulus 0x11B, and add.
expected, shifted = np.zeros_like(a), a
for place in range(8):
    expected ^= shifted * (b >> place & 1)
    shifted = (shifted << 1) ^ (shifted >> 7) * 0x11B
assert np.array_equal(products, expected) and products[0x5783] == 0xC1
