"""Bilinear maps that are the product of a unital algebra in other bases."""

import itertools
import random
from typing import NamedTuple

from cohnumans.algebras.table import TableAlgebra
from cohnumans.exact import linear
from cohnumans.exact.linear import Matrix, Vector
from cohnumans.maps.tensor import Tensor

_RANDOM_TRIES = 40


class Disguise(NamedTuple):
    """The map is (u, v) ↦ left(u)·right(v), in an algebra on its output space."""

    algebra: TableAlgebra
    left: Matrix
    right: Matrix


def _invertible_slice(tensor: Tensor, side: int, search: bool) -> tuple[Vector, Matrix] | None:
    """An input on one side for which the map is invertible on the other, and that matrix."""
    field, n, rng = tensor.field, tensor.shape[0], random.Random(0)
    slices = tensor.slices(side)
    simple = ({i: field.one} for i in sorted(range(n), key=lambda i: len(slices[i])) if len(slices[i]) >= n)
    tries = 0 if not search else _RANDOM_TRIES if field.order else 6
    drawn = (linear.sparse(field.random(rng, 1 + k * k) for _ in range(n)) for k in range(tries))
    for vector in itertools.chain(itertools.islice(simple, 8), drawn):
        rows: Matrix = [{} for _ in range(n)]
        for (j, k), c in linear.combine(vector, slices).items():
            rows[j][k] = c
        if linear.rank(field, rows) == n:
            return vector, rows
    return None


def as_algebra(tensor: Tensor, search: bool = True) -> Disguise | None:
    """The algebra, when the map is found invertible in each input for some value of the other.

    It may be non-associative. If one such algebra is associative, all are isomorphic (Albert).
    Without `search`, only basis vectors are tried as those values, which keeps the table sparse.
    """
    n = tensor.shape[0]
    if tensor.shape != (n, n, n) or not n:
        return None
    if not (first := _invertible_slice(tensor, 0, search)) or not (second := _invertible_slice(tensor, 1, search)):
        return None
    left, right = second[1], first[1]
    algebra = TableAlgebra(
        tensor.restricted([linear.inverse(tensor.field, left), linear.inverse(tensor.field, right), None])
    )
    algebra.unit = tensor.apply(first[0], second[0])
    return Disguise(algebra, left, right)
