"""Operators for solutions that are a whole or real number, within bounds, for each element."""
