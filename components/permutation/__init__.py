"""Operators for any problem whose solutions are permutations."""
