"""Maps in other coordinates, for tests."""

import random

from cohnumans import BilinearMap
from cohnumans.exact import linear


def reordered(beta, seed=0):
    """The map with the coordinates of each side shuffled and rescaled."""
    rng, field = random.Random(seed), beta.field
    scales = [c for c in map(field, (1, -1, 2, -2, 3)) if c]
    sides = [[{i: rng.choice(scales)} for i in rng.sample(range(n), n)] for n in beta.shape]
    return BilinearMap.of(beta.tensor.restricted(sides))


def rebased(beta, seed=0):
    """The map in a random basis of each side."""
    rng, field = random.Random(seed), beta.field

    def basis(n):
        while linear.rank(field, rows := [linear.sparse(field.random(rng, 2) for _ in range(n)) for _ in range(n)]) < n:
            pass
        return rows

    return BilinearMap.of(beta.tensor.restricted([basis(n) for n in beta.shape]))
