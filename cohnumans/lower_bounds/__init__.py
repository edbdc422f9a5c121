"""Proved lower bounds on rank."""

from typing import NamedTuple

from cohnumans.maps.tensor import Tensor


class Bound(NamedTuple):
    value: int
    reason: str


def rank_bound(tensor: Tensor, goal: int) -> Bound:
    """The best bound found; the work stops on reaching `goal`, a known upper bound."""
    return Bound(max(tensor.concise.tensor.shape), "the dimension of a side, without what the map ignores")
