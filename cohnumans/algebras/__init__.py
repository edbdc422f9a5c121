"""Algebras."""
