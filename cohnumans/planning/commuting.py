"""The linear maps that commute with a tensor."""

import random
from collections.abc import Sequence

from cohnumans.exact import linear
from cohnumans.exact.linear import Matrix, Vector
from cohnumans.maps.tensor import Tensor
from cohnumans.planning.plan import Context


def flat(matrix: Matrix) -> Vector:
    return {(i, j): c for i, row in enumerate(matrix) for j, c in row.items()}


def commuting_maps(tensor: Tensor, sides: Sequence[int], context: Context) -> list[list[Matrix]]:
    """A basis of the tuples of maps, one for each listed side, that all change the tensor in the same way.

    Row i of a map is the image of basis vector i. The answer is empty when the budget does not allow the work.
    """
    sizes = [tensor.shape[side] for side in sides]
    starts = [sum(n * n for n in sizes[:s]) for s in range(len(sides) + 1)]
    filled = len(tensor.entries) * sum(sizes)
    is_dense = len(tensor.entries) > 2 * max(sizes) * min(sizes)
    slowdown = 1 if tensor.field.matrix(0, 0) is not None or not is_dense else 50
    if not context.afford(slowdown * (4 * filled + starts[-1] + (starts[-1] ** 3 // 100 if is_dense else 0))):
        return []
    equations: dict[tuple[int, ...], Vector] = {}
    for s in range(1, len(sides)):
        for t, sign in ((0, 1), (s, -1)):
            side, size = sides[t], sizes[t]
            for index, value in tensor.entries.items():
                before, after, signed = (s, *index[:side]), index[side + 1 :], value * sign
                for i in range(size):
                    equations.setdefault((*before, i, *after), {})[starts[t] + i * size + index[side]] = signed
    solutions = _nullspace(tensor, list(equations.values()), starts[-1], is_dense)
    found = []
    for solution in solutions:
        maps: list[Matrix] = [[{} for _ in range(n)] for n in sizes]
        for unknown, c in solution.items():
            t = max(t for t, start in enumerate(starts) if start <= unknown)
            i, a = divmod(unknown - starts[t], sizes[t])
            maps[t][i][a] = c
        found.append(maps)
    return found


def _nullspace(tensor: Tensor, equations: Matrix, unknowns: int, is_dense: bool) -> Matrix:
    """A dense system has far more equations than it needs: solve a sample, then the rest inside that answer."""
    field = tensor.field
    if not is_dense or len(equations) <= 2 * unknowns:
        return linear.nullspace(field, equations, unknowns)
    roughly = linear.nullspace(field, random.Random(0).sample(equations, 3 * unknowns // 2), unknowns)
    rest = linear.product(field, equations, linear.transpose(roughly, unknowns))
    return linear.product(field, linear.nullspace(field, rest, len(roughly)), roughly)
