"""Operators for problems whose solutions are vectors of random keys."""
