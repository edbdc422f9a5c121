"""Realizations: the diagram, its exact check, finding its maps, and extracting an algorithm from it."""
