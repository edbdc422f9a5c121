"""Fewer additions by cancellation: a bounded random walk on the set of forms that a circuit computes.

A form up to scale is a point, and one addition joins three points of a line. The circuit needs its inputs and
outputs; every other point is a helper. The walk adds a point where two lines meet, and drops each helper
without which all points can still be reached. Arithmetic is modulo a prime.
"""

import itertools
import random
from functools import cache

from cohnumans.programs.circuits import Circuit, Row
from cohnumans.programs.constants import Constants, small_fraction

Point = tuple[tuple[int, int], ...]  # Sorted (input, residue) pairs; the first residue is 1.
Pair = tuple[int, int]


class _Walk:
    def __init__(self, circuit: Circuit, prime: int, signs_only: bool, rng: random.Random) -> None:
        self.prime, self.signs_only, self.rng, self.inputs, self.work = prime, signs_only, rng, circuit.inputs, 0
        self.inverse = cache(lambda a: pow(a, -1, prime))
        self.forms: list[Row] = []
        self.points: list[Point] = []
        self.numbers: dict[Point, int] = {}
        self.lines: dict[int, set[Pair]] = {}  # For each point in use, the pairs that give it in one addition.
        self.projections: dict[int, dict[int, Point]] = {}
        nodes: list[Row] = [{i: 1} for i in range(circuit.inputs)]
        for form in nodes:
            self.add(self.number(form))
        for row in (*circuit.gates, *circuit.outputs):
            total: Row = {}
            for node, c in row.items():
                if total := self.plus(total, c, nodes[node]):
                    self.add(self.number(total))
            nodes.append(total)
        self.outputs = nodes[len(nodes) - len(circuit.outputs) :]
        self.needed = {*range(circuit.inputs), *(self.number(form) for form in self.outputs if form)}

    def plus(self, form: Row, factor: int, other: Row) -> Row:
        total = dict(form)
        for i, c in other.items():
            if value := (total.get(i, 0) + factor * c) % self.prime:
                total[i] = value
            else:
                del total[i]
        return total

    def point(self, form: Row) -> Point:
        items = sorted(form.items())
        if items[0][1] == 1:
            return tuple(items)
        factor = self.inverse(items[0][1])
        return tuple([(i, c * factor % self.prime) for i, c in items])

    def number(self, form: Row) -> int:
        point = self.point(form)
        if point not in self.numbers:
            self.numbers[point] = len(self.points)
            self.points.append(point)
            self.forms.append(dict(point))
        return self.numbers[point]

    def weights(self, target: int, first: int, second: int) -> Pair:
        """The a and b with target = a·first + b·second, for points of one line."""
        pivot, u = self.points[first][0][0], self.forms[first]
        t, v = self.forms[target].get(pivot, 0), self.forms[second].get(pivot, 0)
        rest = self.plus(self.forms[second], -v, u) if v else self.forms[second]
        i, c = next(iter(rest.items()))
        b = (self.forms[target].get(i, 0) - t * u.get(i, 0)) * self.inverse(c) % self.prime
        return (t - b * v) % self.prime, b

    def scalings(self, target: int, pair: Pair) -> int:
        return len({1, *(min(c, self.prime - c) for c in self.weights(target, *pair))}) - 1

    def add(self, new: int) -> None:
        """Two points lie on a line with the new one when they agree modulo it."""
        if new in self.lines:
            return
        form, pivot, known = self.forms[new], self.points[new][0][0], self.projections.setdefault(new, {})
        classes: dict[Point, list[int]] = {}
        for other in self.lines:
            if (c := self.forms[other].get(pivot)) and other not in known:
                known[other] = self.point(self.plus(self.forms[other], -c, form))
                self.work += 8 + len(form)
            classes.setdefault(known[other] if c else self.points[other], []).append(other)
        self.work += 2 * len(self.lines)
        self.lines[new] = set()
        for members in classes.values():
            for u, v in itertools.combinations(members, 2) if len(members) > 1 else ():
                self.work += 10
                if not (self.signs_only and self.scalings(new, (u, v))):
                    self.lines[new].add(_pair(u, v))
                    self.lines[u].add(_pair(new, v))
                    self.lines[v].add(_pair(new, u))

    def drop(self, old: int) -> None:
        for u, v in self.lines.pop(old):
            self.lines[u].remove(_pair(old, v))
            self.lines[v].remove(_pair(old, u))

    def reached(self, without: int = -1) -> set[int]:
        order, seen = list(range(self.inputs)), set(range(self.inputs))
        for point in order:
            for u, v in self.lines[point]:
                if (u in seen) != (v in seen) and (new := v if u in seen else u) != without:
                    seen.add(new)
                    order.append(new)
        self.work += 2 * sum(len(self.lines[point]) + 1 for point in order)
        return seen

    def try_dropping(self, helper: int) -> None:
        if helper in self.needed or helper not in self.lines:
            return
        for point in itertools.chain(*self.lines[helper]):
            if point >= self.inputs and point in self.needed and all(helper in pair for pair in self.lines[point]):
                return
        if self.needed <= (seen := self.reached(helper)):
            for point in self.lines.keys() - seen:
                self.drop(point)

    def step(self, may_grow: bool) -> None:
        """Where w = a·t + b·x = c·u + d·v, the lines through t, u and through x, v meet at a·t - c·u."""
        pool = [point for point in self.lines if may_grow or point not in self.needed]
        self.work += 40 + len(pool)
        if len(pairs := sorted(self.lines[w := self.rng.choice(pool)])) < 2:
            return self.try_dropping(w)
        (t, x), (u, v) = (self.rng.sample(pair, 2) for pair in self.rng.sample(pairs, 2))
        ratio = -self.weights(w, u, v)[0] * self.inverse(self.weights(w, t, x)[0])
        if not (form := self.plus(self.forms[t], ratio, self.forms[u])) or (new := self.number(form)) in self.lines:
            return None
        before = len(self.lines)
        self.add(new)
        near = {far for pair in self.lines[new] for point in pair for line in self.lines[point] for far in line}
        helpers = sorted(near - self.needed - {new})
        self.rng.shuffle(helpers)
        for helper in helpers:
            self.try_dropping(helper)
        if len(self.lines) > before and not may_grow:
            self.drop(new)
        return None

    def circuit(self) -> Circuit | None:
        """Reach the points breadth first, by the lines with the fewest scalings."""
        nodes, gates = {i: i for i in range(self.inputs)}, []
        while len(nodes) < len(self.lines):
            ready = [
                (self.scalings(point, pair), point, pair)
                for point in self.lines.keys() - nodes.keys()
                for pair in self.lines[point]
                if pair[0] in nodes and pair[1] in nodes
            ]
            if not ready:
                return None
            least = min(ready)[0]
            for cost, point, pair in sorted(ready):
                if cost == least and point not in nodes:
                    nodes[point] = len(nodes)
                    gates.append(dict(zip((nodes[pair[0]], nodes[pair[1]]), self.weights(point, *pair))))
        outputs = [{nodes[self.number(form)]: form[min(form)]} if form else {} for form in self.outputs]
        return Circuit(self.inputs, gates, outputs)


def _pair(u: int, v: int) -> Pair:
    return (u, v) if u < v else (v, u)


def cancelled(circuit: Circuit, constants: Constants, work: int, rng: random.Random) -> Circuit | None:
    """A circuit for the same matrix over the prime field, or None. A matrix of signs gets no scaling."""
    prime, rows = constants.prime, (*circuit.gates, *circuit.outputs)
    walk = _Walk(circuit, prime, all(len({constants.size(c) for c in row.values()}) < 2 for row in rows), rng)
    for helper in list(walk.lines):
        if walk.work < work:
            walk.try_dropping(helper)
    best = list(walk.lines)
    while walk.work < work and len(best) > len(walk.needed):
        walk.step(len(walk.lines) <= len(best) + 1 and rng.random() < 0.1)
        if len(walk.lines) < len(best):
            best = list(walk.lines)
    for point in walk.lines.keys() - set(best):
        walk.drop(point)
    for point in best:
        walk.add(point)
    if (found := walk.circuit()) is None:
        return None
    for residue in {c for row in (*found.gates, *found.outputs) for c in row.values()} - constants.values.keys():
        if (value := residue if constants.field.characteristic else small_fraction(residue, prime)) is None:
            return None
        constants.number(constants.field(value))
    return found
