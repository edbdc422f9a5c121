"""Algorithms, their one checker, pruning, and the algorithms for matrix, field and local blocks."""
