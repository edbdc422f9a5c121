"""The chooser: it runs each strategy that the budget allows, and keeps the fewest products."""

from collections.abc import Sequence
from typing import NamedTuple

from cohnumans import progress
from cohnumans.algorithms.algorithm import Attempt
from cohnumans.algorithms.matrix import MatrixSchemes
from cohnumans.algorithms.pruning import pruned
from cohnumans.algorithms.scheme import Scheme
from cohnumans.exact.fields import Field
from cohnumans.maps.tensor import Concise, Tensor
from cohnumans.planning import classes, completion, grading, levels, matrix_factor, naive, summands, unital
from cohnumans.planning.plan import Plan, Strategy
from cohnumans.resources import limit


class Entry(NamedTuple):
    name: str
    strategy: Strategy
    # Whether it also sees redundant coordinates, which can carry the pattern that it looks for.
    sees_redundancy: bool = False


STRATEGIES = (
    Entry("naive", naive.by_entries),
    Entry("separate parts", summands.by_support),
    Entry("grading", grading.plans, True),
    Entry("visible unit", unital.with_visible_unit),
    Entry("sparse remainder", completion.plans),
    Entry("graded classes", classes.plans, True),
    Entry("matrix factor", matrix_factor.plans),
    Entry("unital algebra", unital.in_any_basis),
    Entry("levels", levels.plans, True),
    Entry("direct summands", summands.by_centroid),
    Entry("slices", naive.by_slices),
)


def _without_unused(tensor: Tensor) -> Concise:
    kept = [sorted({index[side] for index in tensor.entries}) for side in range(3)]
    whole = tuple(map(len, kept)) == tensor.shape
    return Concise(
        tensor if whole else tensor.part(kept), kept, [[{i: tensor.field.one} for i in side] for side in kept]
    )


class Planner:
    """One run of planning. Its budget is counted in steps, so a result does not depend on the machine."""

    def __init__(self, matrix_schemes: Sequence[Scheme] = ()) -> None:
        self.attempts: list[Attempt] = []
        self._steps, self._depth = limit("planning_steps"), 0
        self._extra = tuple(matrix_schemes)
        self._matrices: dict[Field, MatrixSchemes] = {}
        self._known: dict[object, Plan] = {}

    def afford(self, steps: int) -> bool:
        if steps > self._steps // (2 if self._depth > 1 else 1):
            return False
        self._steps -= steps
        return True

    def matrices(self, field: Field) -> MatrixSchemes:
        if field not in self._matrices:
            self._matrices[field] = MatrixSchemes(field, self._extra)
        return self._matrices[field]

    def best(self, tensor: Tensor, without: tuple[str, ...] = ()) -> Plan:
        used = _without_unused(tensor)
        key = (tensor.field, frozenset(used.tensor.entries.items()), without)
        if key not in self._known:
            self._depth += 1
            try:
                self._known[key] = self._choose(used.tensor, without)
            finally:
                self._depth -= 1
        return _restored(self._known[key], used, tensor)

    def _choose(self, tensor: Tensor, without: tuple[str, ...]) -> Plan:
        concise = tensor.concise
        floor, best = max(concise.tensor.shape), None
        attempts = []
        for name, strategy, sees_redundancy in STRATEGIES:
            if best and (best.products <= floor or best.final):
                break
            if name in without:
                continue
            if self._depth == 1:
                progress.report(f"planning: {name}")
            found: Plan | None = None
            for view in (
                [tensor, concise.tensor] if sees_redundancy and concise.tensor is not tensor else [concise.tensor]
            ):
                beat = min(plan.products for plan in (best, found) if plan) if best else len(view.entries) + 1
                for plan in strategy(view, beat, self) if beat > floor else ():
                    plan = plan if view is tensor else _restored(plan, concise, tensor)
                    if name != "naive" and not plan.final and plan.products < 2 * beat:
                        plan = self.pruned(plan, floor)
                    found = plan if found is None or plan.products < found.products else found
                    if found.products <= floor or found.final:
                        break
            attempts.append(Attempt(name, found and found.products, found.method if found else ""))
            if found and (best is None or found.products < best.products):
                best = found
            if best and found and found.final:
                best = best._replace(final=True)
        assert best
        if self._depth == 1:
            self.attempts = attempts
        return best if best.final else self.pruned(best, floor)

    def pruned(self, plan: Plan, floor: int) -> Plan:
        terms = plan.scheme.terms
        written_out = sum(len(t.left) * len(t.right) + len(t.output) * (len(t.left) + len(t.right)) for t in terms)
        if plan.products <= floor or not self.afford(min(written_out, 6 * plan.products**2)):
            return plan
        smaller = pruned(plan.scheme, floor)
        if not (dropped := plan.products - smaller.products):
            return plan
        return Plan(smaller, f"{plan.method}; pruning then drops {dropped}")


def _restored(plan: Plan, view: Concise, tensor: Tensor) -> Plan:
    if view.tensor is tensor:
        return plan
    return plan._replace(scheme=plan.scheme.substituted(view.forms, tensor.shape, tensor.field))
