"""Algebras from their declarations: an `[algebra]` table, a name, or a polynomial."""
