"""Wedderburn."""
