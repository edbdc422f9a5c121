"""Numerical stability: growth factors, the nuclear norm that bounds them, and algorithms with less growth."""

from cohnumans.stability.chooser import stabler
from cohnumans.stability.norms import growth_factor, nuclear_norm

__all__ = ["growth_factor", "nuclear_norm", "stabler"]
