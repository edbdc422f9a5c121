"""Finding the levels of a Kronecker product whose coordinates are out of order.

Forgetting one level merges coordinates on all three sides, in such a way that two coordinates of an
entry still fix the third wherever they did before. The least such merging of one pair follows by
propagation; a level is a join of those, and the two levels cross in single coordinates.
"""

from collections.abc import Iterator, Sequence

from cohnumans.maps.tensor import ROTATIONS, Tensor
from cohnumans.planning.partitions import Partition
from cohnumans.planning.plan import Context

Labels = tuple[int, ...]  # The class of each coordinate, with the three sides numbered one after another.


class _Support:
    def __init__(self, tensor: Tensor, context: Context) -> None:
        m, n, p = tensor.shape
        self.sides = [range(m), range(m, m + n), range(m + n, m + n + p)]
        self.cells = [(i, m + j, m + n + k) for i, j, k in tensor.entries]
        self.rules = [(a, b, c) for a, b, c in ROTATIONS if len({(x[a], x[b]) for x in self.cells}) == len(self.cells)]
        self.size, self.context = m + n + p, context

    def closure(self, pairs: Sequence[tuple[int, int]]) -> Labels:
        """The least congruence that merges the pairs; the one that merges everything, if the budget ends."""
        classes, cells, changed = Partition(self.size), set(self.cells), True
        for x, y in pairs:
            classes.merge(x, y)
        while changed:
            if not self.context.afford(len(cells)):
                return tuple(side[0] for side in self.sides for _ in side)
            labels, changed = classes.labels(), False
            cells = {(labels[i], labels[j], labels[k]) for i, j, k in cells}
            for a, b, c in self.rules:
                third: dict[tuple[int, int], int] = {}
                for cell in cells:
                    if (other := third.setdefault((cell[a], cell[b]), cell[c])) != cell[c]:
                        changed |= classes.merge(other, cell[c])
        return labels

    def join(self, first: Labels, second: Labels) -> Labels:
        return self.closure([*enumerate(first), *enumerate(second)])


def _are_independent(support: _Support, first: Labels, second: Labels, base: int) -> bool:
    """Whether they meet trivially, and the class of `base` in their join is a full grid of theirs."""
    if len(set(zip(first, second))) < len(first):
        return False
    both = support.join(first, second)
    return both.count(both[base]) == first.count(first[base]) * second.count(second[base])


def _complement(support: _Support, labels: Labels, simple: Sequence[Labels], base: int, start: Labels) -> Labels:
    """A greatest congruence above `start` that is independent of `labels`."""
    for other in simple:
        is_new = any(start[x] != start[y] for x, y in enumerate(other))
        if is_new and len(set(zip(labels, other))) == len(labels):
            larger = support.join(start, other)
            start = larger if _are_independent(support, labels, larger, base) else start
    return start


def complementary_pairs(tensor: Tensor, context: Context) -> Iterator[list[list[tuple[int, int]]]]:
    """Candidate grids: for each side and coordinate, its places in the two levels."""
    support = _Support(tensor, context)
    if len(support.rules) < 3:
        return
    side = min((s for s in support.sides if len(s) > 3), key=len, default=range(0))
    found = {support.closure([(side[0], other)]): None for other in side[1:]}
    simple = sorted((labels for labels in found if len(set(labels)) > 3), key=lambda labels: -len(set(labels)))
    seen, nothing = set(), tuple(range(support.size))
    for labels in simple[:6]:
        second = _complement(support, labels, simple, side[0], nothing)
        if second == nothing or second in seen:
            continue
        first = _complement(support, second, simple, side[0], labels)
        seen |= {first, second}
        grid = []
        for coordinates in support.sides:
            rows, columns = (sorted({level[x] for x in coordinates}) for level in (first, second))
            if len(rows) * len(columns) == len(coordinates):
                grid.append([(rows.index(first[x]), columns.index(second[x])) for x in coordinates])
        if len(grid) == 3:
            yield grid
