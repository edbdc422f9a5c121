"""The state of one search. It deals out jobs, and trusts nothing that comes back until it is checked."""

import random
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from cohnumans import progress
from cohnumans.algorithms.algorithm import Algorithm
from cohnumans.algorithms.pruning import pruned
from cohnumans.discovery.digits import Digits
from cohnumans.discovery.models import Model
from cohnumans.discovery.population import Population
from cohnumans.discovery.workers import Job

_LEADER_SHARE = 2  # The prime that has the shorter schemes takes this many steps for each of the other's.
_LIFTING_SHARE = 4  # Steps of walking for each step's worth of lifts that fail.


class Ticket(NamedTuple):
    """A job, and the line that it belongs to."""

    population: Population
    line: int
    job: Job


def lifting_size(model: Model, rank: int) -> tuple[int, int]:
    """The equations and the unknowns of a lift."""
    a, b, c = model.shape
    return a * b * c, rank * (a + b + c)


class Exploration:
    """`best` is the start, or the best algorithm that a walk has led to, with its prime and digits in `found`.

    Each choice depends only on the seed and on the results so far, never on the clock.
    """

    def __init__(
        self,
        start: Algorithm,
        populations: Sequence[Population],
        goal: int,
        seed: int,
        improved: Callable[[Algorithm], None],
    ) -> None:
        self.best, self.goal, self._improved = start, goal, improved
        self.populations = {population.model.prime: population for population in populations}
        self.found: tuple[int, Digits] | None = None
        self.steps = self.flips = 0
        self.rng = random.Random(seed)
        self.expired: Callable[[], bool] = lambda: False
        self._tries: Counter[tuple[int, int]] = Counter()
        self._wasted = 0

    @property
    def count(self) -> int:
        return self.best.multiplications

    def deal(self, most: float, stretch: int) -> Ticket:
        leader = min(self.populations.values(), key=lambda p: p.least)
        population = min(self.populations.values(), key=lambda p: p.steps * (1 if p is leader else _LEADER_SHARE))
        return Ticket(population, *population.next_job(self.rng, self.count, self.goal, most, stretch))

    def prove(self, prime: int, digits: Digits) -> bool:
        """Whether the digits give a checked algorithm, which then becomes the best."""
        model = self.populations[prime].model
        progress.report(f"checking a scheme of {len(digits)} multiplications modulo {prime}")
        if (scheme := model.restored(digits, self.expired)) is None:
            return False
        method = f"a walk on the flip graph modulo {prime}" + ", then Hensel lifting" * model.needs_lift
        algorithm = Algorithm(self.best.map, pruned(scheme, self.goal), method)
        algorithm.bound = self.best.bound  # It depends only on the map.
        self.best, self.found = algorithm, (prime, digits)
        self._improved(algorithm)
        for population in self.populations.values():
            if (reduced := population.model.reduced(algorithm.scheme)) is not None:
                population.share(reduced, self.rng)
        return True

    def _try_to_prove(self, population: Population, digits: Digits) -> None:
        """The first scheme of each length is tried at once, and the others as far as the walking pays for them."""
        model, rank = population.model, len(digits)
        if self._tries[model.prime, rank] and self._wasted * _LIFTING_SHARE > self.steps:
            return
        self._tries[model.prime, rank] += 1
        if not self.prove(model.prime, digits):
            equations, unknowns = lifting_size(model, rank)
            self._wasted += unknowns * (500 + equations * unknowns // 2000)  # In steps that take as long.
            population.failed_lifts += 1

    def receive(self, ticket: Ticket, result: Any) -> bool:
        """Take what a job gave, and say whether it was sound. If not, its line is dealt again."""
        population, number, job = ticket
        population.busy.remove(number)
        match result:
            case (digits, int(steps), int(flips)) if 0 <= flips <= steps <= job.steps and steps > 0:
                if not population.model.holds(digits) or len(digits) > len(job.digits):
                    return False
            case _:
                return False
        self.steps, self.flips = self.steps + steps, self.flips + flips
        population.steps -= job.steps - steps
        if self.best.lower_bound <= len(digits) < self.count:
            self._try_to_prove(population, digits)
        population.advance(number, digits, steps, self.count, self.rng)
        return True
