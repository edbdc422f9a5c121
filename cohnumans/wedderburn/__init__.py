"""The structure of an associative algebra: its radical, its simple blocks, and the explicit maps onto them."""

from cohnumans.wedderburn.associativity import is_associative
from cohnumans.wedderburn.blocks import Block
from cohnumans.wedderburn.decomposition import Decomposition, decompose
from cohnumans.wedderburn.peirce import peirce_pieces

__all__ = ["Block", "Decomposition", "decompose", "is_associative", "peirce_pieces"]
