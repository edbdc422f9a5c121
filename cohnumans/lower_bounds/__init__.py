"""Proved lower bounds on rank and border rank, each with a witness that can be checked again."""

from cohnumans.lower_bounds.bound import Bound
from cohnumans.lower_bounds.chooser import border_rank_bound, rank_bound

__all__ = ["Bound", "border_rank_bound", "rank_bound"]
