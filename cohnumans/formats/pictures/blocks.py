"""The simple algebras in a decomposition, counted by type."""

from collections import Counter
from typing import NamedTuple

from cohnumans.formats.decompositions import _names, _shown
from cohnumans.wedderburn import Decomposition


class BlockType(NamedTuple):
    """A simple algebra of this dimension over the field, which is size² over its centre."""

    name: str
    dimension: int
    size: int
    is_unsplit: bool


def block_types(decomposition: Decomposition) -> list[tuple[BlockType, int]]:
    """Each type with its number of blocks, the smallest first. A conjugate block counts once for each root."""
    found: Counter[BlockType] = Counter()
    for block in decomposition.blocks:
        shown = _shown(block, decomposition.field)
        names, degree = _names(shown, decomposition.field), block.extension.degree if block.extension else 1
        degrees = [1] * shown.real + [2] * shown.pairs or [degree // len(names)] * len(names)
        found.update(
            BlockType(n, d * block.size**2, block.size, block.kind == "unsplit") for n, d in zip(names, degrees)
        )
    return sorted(found.items(), key=lambda item: item[0].dimension)
