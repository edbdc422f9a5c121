"""The best lower bound that the budget allows."""

from collections.abc import Callable, Iterator, Sequence

from cohnumans import progress
from cohnumans.lower_bounds.associative import algebra_bounds
from cohnumans.lower_bounds.bound import Bound, Budget, flattening_bound
from cohnumans.lower_bounds.koszul import koszul_bounds
from cohnumans.maps.tensor import Tensor
from cohnumans.resources import limit

Method = Callable[[Tensor, int, Budget], Iterator[Bound]]


def _best(tensor: Tensor, goal: int, methods: Sequence[Method], effort: int) -> Bound:
    concise = tensor.concise.tensor
    best = flattening_bound(concise)
    for method in methods:
        if best.value >= goal or min(concise.shape) < 2:
            break
        progress.report("proving a lower bound")
        for bound in method(concise, best.value, Budget(effort * limit("bound_steps"))):
            best = bound if bound.value > best.value else best
            if best.value >= goal:
                break
    if parameters := ", ".join(tensor.field.parameters):
        return best._replace(reason=f"{best.reason}, over the rational functions of {parameters}")
    return best


def rank_bound(tensor: Tensor, goal: int, effort: int = 1) -> Bound:
    """The best bound found on rank; the work stops on reaching `goal`. `effort` multiplies the budget."""
    return _best(tensor, goal, (algebra_bounds, koszul_bounds), effort)


def border_rank_bound(tensor: Tensor, goal: int, effort: int = 1) -> Bound:
    """The same for border rank."""
    return _best(tensor, goal, (koszul_bounds,), effort)
