"""Proved bilinear algorithms with few multiplications, by the generalized Cohn–Umans method."""

from cohnumans import algebras, maps
from cohnumans.algebras.algebra import Algebra
from cohnumans.algorithms.algorithm import Algorithm
from cohnumans.errors import (
    CohnUmansError,
    DisprovedError,
    InfiniteAlgebraError,
    InputError,
    LimitError,
    UndecidedError,
)
from cohnumans.formats.algorithms import load
from cohnumans.maps.bilinear import BilinearMap
from cohnumans.realizations.finding import realize
from cohnumans.realizations.realization import Realization, Verdict
from cohnumans.resources import limits
from cohnumans.solving import solve
from cohnumans.wedderburn import Decomposition, decompose

__all__ = [
    "Algebra",
    "Algorithm",
    "BilinearMap",
    "CohnUmansError",
    "Decomposition",
    "DisprovedError",
    "InfiniteAlgebraError",
    "InputError",
    "LimitError",
    "Realization",
    "UndecidedError",
    "Verdict",
    "algebras",
    "decompose",
    "limits",
    "load",
    "maps",
    "realize",
    "solve",
]
