"""Straight-line programs: running algorithms, and printing them as code."""
