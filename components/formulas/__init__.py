"""Formulas that a grammar evolves: for one value, or over many candidates at once."""
