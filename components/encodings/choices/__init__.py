"""Operators for solutions in which each element takes one of k choices. Bits have two."""
