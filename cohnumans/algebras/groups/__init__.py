"""Group algebras, from permutations, a presentation or a name."""

from cohnumans.algebras.groups.algebra import GroupAlgebra
from cohnumans.algebras.groups.cycles import permutations
from cohnumans.algebras.groups.named import abelian, alternating, cyclic, dihedral, symmetric_group, wreath
from cohnumans.algebras.groups.presentations import group

__all__ = [
    "GroupAlgebra",
    "abelian",
    "alternating",
    "cyclic",
    "dihedral",
    "group",
    "permutations",
    "symmetric_group",
    "wreath",
]
