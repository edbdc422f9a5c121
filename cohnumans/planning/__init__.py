"""Choosing the algebra: one file for each strategy, under one thin chooser."""
