"""Complex numbers in three real multiplications, and the most stable way to do it."""

import numpy as np

import cohnumans as cu

gauss = cu.solve(cu.maps.complex_product(), field="R")
print(gauss)
assert gauss.multiplications == gauss.lower_bound == 3

# The saving matters when the entries are matrices, since those cost far more to multiply than to add.
a, b, c, d = np.random.default_rng(0).normal(size=(4, 50, 50))
real, imaginary = gauss([a, b], [c, d], mul=np.matmul)
assert np.allclose(real + 1j * imaginary, (a + 1j * b) @ (c + 1j * d))

# Rounding errors follow the growth factor. No algorithm has a smaller one than the nuclear norm of the map.
stable = gauss.stabler()
norm = stable.nuclear_norm
print(f"\nGrowth factor of this algorithm:      {gauss.growth_factor:.3f}")
print(f"Of a stabler one with the same count: {stable.growth_factor:.3f}")
print(f"Nuclear norm:                         from {norm.lower:.3f} to {norm.upper:.3f}")
assert stable.multiplications == 3 and stable.growth_factor < gauss.growth_factor
assert np.allclose([stable.growth_factor, norm.lower, norm.upper], 4, atol=1e-3)
