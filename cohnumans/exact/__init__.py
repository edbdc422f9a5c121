"""Exact fields, polynomials and matrices. No other part imports FLINT."""
