"""Union and find."""


class Partition:
    """Classes of the numbers below a size. The least member names a class."""

    def __init__(self, size: int) -> None:
        self._parent = list(range(size))

    def find(self, x: int) -> int:
        parent = self._parent
        while parent[x] != x:
            parent[x] = parent[parent[x]]
            x = parent[x]
        return x

    def merge(self, x: int, y: int) -> bool:
        """Whether the two were apart."""
        x, y = self.find(x), self.find(y)
        self._parent[max(x, y)] = min(x, y)
        return x != y

    def labels(self) -> tuple[int, ...]:
        return tuple(map(self.find, range(len(self._parent))))
