"""Which walk comes next: lines of descent that restart, and the pool of the best schemes that they share."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field

from cohnumans.discovery.digits import Digits
from cohnumans.discovery.models import Model
from cohnumans.discovery.workers import Walk

_LEVELS, _LEVEL_SIZE = 3, 32  # The pool keeps this many lengths of scheme, and this many schemes of each.
_FRESH = 0.3  # The share of lines that begin at a start and not in the pool.
_LONGEST_JOB, _LEAST_PATIENCE = 4_000_000, 100_000
# No one setting suits every map, so each line draws its own.
_INTERVALS, _SLACKS, _THRIFTS = (4, 32, 256, 1024), (1, 2, 2, 3), {2: (0.0,), 3: (0.0, 0.35, 0.7)}


def luby(n: int) -> int:
    """Luby's sequence of restart lengths, which is within a logarithmic factor of the best for any problem.

    >>> [luby(n) for n in range(1, 8)]
    [1, 1, 2, 1, 1, 2, 4]
    """
    half = 1 << n.bit_length() - 1
    return half if n == 2 * half - 1 else luby(n - half + 1)


@dataclass
class Line:
    """A walk in many jobs. It ends after `patience` steps without a gain, of which `stale` are spent.

    A `careful` line stops just below the proved count, in case the schemes further down do not lift.
    """

    digits: Digits
    patience: int
    interval: int
    slack: int
    careful: bool
    stale: int = 0


@dataclass
class Population:
    """The walks modulo one prime. `lines` holds every living line, and `busy` those that are out on a job."""

    model: Model
    starts: Sequence[Digits]
    pool: dict[int, list[Digits]] = field(default_factory=dict)
    lines: dict[int, Line] = field(default_factory=dict)
    busy: set[int] = field(default_factory=set)
    born: int = 0
    steps: int = 0
    failed_lifts: int = 0

    @property
    def least(self) -> int:
        return min(self.pool, default=min(map(len, self.starts)))

    def share(self, digits: Digits, rng: random.Random) -> None:
        level = self.pool.setdefault(len(digits), [])
        level.append(digits)
        if len(level) > _LEVEL_SIZE:
            del level[rng.randrange(_LEVEL_SIZE)]
        if len(self.pool) > _LEVELS:
            del self.pool[max(self.pool)]

    def _new_line(self, rng: random.Random, stretch: int) -> Line:
        if self.born <= len(self.starts):
            digits = self.starts[self.born - 1]
        elif not self.pool or rng.random() < _FRESH:
            digits = rng.choice(self.starts)
        else:
            digits = rng.choice(self.pool[rng.choice([min(self.pool), *sorted(self.pool)])])
        patience = stretch * luby(self.born) * max(_LEAST_PATIENCE, 16 * self.least**3)
        careful = self.failed_lifts > 0 and rng.random() < 0.5
        return Line(digits, patience, len(digits) * rng.choice(_INTERVALS), rng.choice(_SLACKS), careful)

    def next_job(self, rng: random.Random, proved: int, goal: int, most: float, stretch: int) -> tuple[int, Walk]:
        """The number of a line that is now busy, and its next stretch of at most `most` steps."""
        if (number := min(self.lines.keys() - self.busy, default=None)) is None:
            number = self.born = self.born + 1
            self.lines[number] = self._new_line(rng, stretch)
        self.busy.add(number)
        line = self.lines[number]
        floor = proved - 1 if line.careful else goal
        steps = int(min(most, stretch * _LONGEST_JOB, line.patience - line.stale))
        self.steps += steps
        floor = floor if floor < len(line.digits) else 0
        thrifts = _THRIFTS[self.model.prime]
        settings = line.interval, line.slack, thrifts[number % len(thrifts)]
        return number, Walk(line.digits, self.model.prime, rng.getrandbits(64), steps, floor, *settings)

    def advance(self, number: int, digits: Digits, steps: int, proved: int, rng: random.Random) -> None:
        """Move a line on. A scheme below the proved count has not lifted, so the pool does not take it."""
        line = self.lines[number]
        line.stale = 0 if len(digits) < len(line.digits) else line.stale + steps
        line.digits = digits
        if len(digits) >= proved:
            self.share(digits, rng)
        if line.stale >= line.patience or (line.careful and len(digits) < proved):
            del self.lines[number]
