"""The 3×3 skew-symmetric product and the 2×2 commutator have rank 5. The paper leaves 5 or 6."""

import numpy as np

import cohnumans as cu

# Both sit in the exterior algebra of a plane.
realization = cu.constructions.skew_in_exterior()
print(realization, end="\n\n")
skew, commutator = realization.algorithm(), cu.constructions.commutator_in_exterior().algorithm()

matrix, x = np.array([[0, 2, -3], [-2, 0, 5], [3, -5, 0]]), np.array([7, 1, -4])
assert np.allclose(skew(matrix[np.triu_indices(3, 1)], x), matrix @ x)
a, b = np.array([[1, 2], [3, 5]]), np.array([[-4, 7], [6, 1]])
assert np.allclose(commutator(a.ravel(), b.ravel()), (a @ b - b @ a).ravel())

for algorithm in skew, commutator:
    rank = cu.bounds(algorithm.map).rank
    print(f"{algorithm.map}: {algorithm.multiplications} multiplications, and no fewer, by {rank.lower_reason}")
    assert algorithm.multiplications == rank.lower == 5

# For larger n the paper takes a skew-circulant plus a remainder. Some of its products turn out to be redundant.
print("\nLarger skew-symmetric matrices:\n n  the paper's bound  its construction, pruned  solve")
for n in range(4, 8):
    bound = n * n - n - n // 2 + 1
    pruned = cu.constructions.skew_by_circulant(n).algorithm().multiplications
    ours = cu.solve(cu.maps.skew_symmetric(n)).multiplications
    print(f"{n:2}  {bound:17}  {pruned:24}  {ours:5}")
    assert ours == (n - 1) * (n + 2) // 2 <= pruned <= bound
