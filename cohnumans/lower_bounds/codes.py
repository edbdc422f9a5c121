"""Brockett and Dobkin: over a finite field, the forms of r products on one side make a linear code of length r.

A word has at least as many nonzero letters as the rank of its slice, so Griesmer's bound on the length applies.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from cohnumans.exact import linear
from cohnumans.lower_bounds.bound import SIDES, Bound, Budget, other_sizes
from cohnumans.lower_bounds.reduction import matrix_rank, rank_cost, slice_at
from cohnumans.maps.tensor import Tensor

_MOST_DIMENSION = 24


def _shortest_code(order: int, dimension: int, distance: int) -> int:
    return sum(-(-distance // order**i) for i in range(dimension))


def _ranks(tensor: Tensor, side: int) -> Iterator[int]:
    """The rank of every nonzero slice, up to a scalar."""
    field, slices, (rows, columns) = tensor.field, tensor.slices(side), other_sizes(tensor, side)
    for last in range(len(slices)):
        for weights in itertools.product(field.elements(), repeat=last):
            yield matrix_rank(field, slice_at(slices, linear.sparse([*weights, field.one]), rows), columns)


class Code(NamedTuple):
    """Every nonzero slice along the side has rank at least `distance`."""

    side: int
    distance: int

    def proves(self, tensor: Tensor) -> int:
        order = tensor.field.order
        if not order or any(rank < self.distance for rank in _ranks(tensor, self.side)):
            return 0
        return _shortest_code(order, tensor.shape[self.side], self.distance)


def code_bounds(tensor: Tensor, beat: int, budget: Budget) -> Iterator[Bound]:
    order = tensor.field.order
    for side, size in enumerate(tensor.shape):
        rows, columns = other_sizes(tensor, side)
        if not order or size > _MOST_DIMENSION:
            continue
        distance, each = min(rows, columns), rank_cost(tensor.field, rows, columns, 20 + len(tensor.entries))
        if _shortest_code(order, size, distance) <= beat or not budget.afford(each * order**size // (order - 1)):
            continue
        for rank in _ranks(tensor, side):
            if rank < distance and _shortest_code(order, size, distance := rank) <= beat:
                break
        else:
            beat = _shortest_code(order, size, distance)
            reason = f"Griesmer's bound on codes, as each slice along the {SIDES[side]} has rank {distance} or more"
            yield Bound(beat, reason, Code(side, distance))
