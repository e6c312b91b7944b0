"""Operators for solutions that are a number in [0, 1) for each element."""
