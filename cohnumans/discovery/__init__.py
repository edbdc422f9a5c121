"""Searches for better algorithms: walks on flip graphs, and subsets with the triple product property."""
