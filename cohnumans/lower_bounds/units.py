"""Points of one side at which a tensor's slice is an invertible matrix."""

import random

from cohnumans.exact import linear
from cohnumans.exact.algebraic import converter
from cohnumans.exact.linear import Matrix, Vector
from cohnumans.lower_bounds.bound import Budget
from cohnumans.lower_bounds.reduction import matrix_rank, rank_cost, slice_at
from cohnumans.maps.tensor import Tensor

_DRAWS, _DRAWS_IN_FINITE_FIELD = 3, 40


def invertible_point(tensor: Tensor, image: Tensor, side: int, budget: Budget) -> Vector | None:
    """A sparse one if it can be had, found on `image`, the tensor reduced to a finite field. Slices are square."""
    field, size, slices = image.field, image.shape[side - 1], image.slices(side)

    def rank_at(point: Vector) -> int:
        if not budget.afford(rank_cost(field, size, size, size + sum(len(slices[i]) for i in point))):
            return 0
        return matrix_rank(field, slice_at(slices, point, size), size)

    rng, finite = random.Random(0), tensor.field.characteristic
    drawn = (
        linear.sparse(field.random(rng) if finite else field(rng.randint(0, 9**k)) for _ in slices)
        for k in range(1, 1 + (_DRAWS_IN_FINITE_FIELD if finite else _DRAWS))
    )
    found = next((point for point in drawn if rank_at(point) == size), None)
    if found is None and not finite:
        return None
    point: Vector = {}
    reached = 0
    for i in sorted(range(len(slices)), key=lambda i: (len(slices[i]) < size, len(slices[i]))):
        if (rank := rank_at(point | {i: field.one})) > reached:
            point, reached = point | {i: field.one}, rank
        if reached == size:
            found = point
            break
    lift = converter(field, tensor.field) if finite else lambda c: tensor.field(int(c))
    return found and linear.mapped(found, lift)


def inverse_slice(tensor: Tensor, side: int, point: Vector) -> Matrix | None:
    """The inverse of the slice at a point, if that is square and has one."""
    size = tensor.shape[side - 1]
    if size != tensor.shape[side - 2] or any(i >= tensor.shape[side] for i in point):
        return None
    try:
        return linear.inverse(tensor.field, slice_at(tensor.slices(side), point, size))
    except ZeroDivisionError:
        return None
