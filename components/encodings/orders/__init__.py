"""Operators for solutions that are an order of the elements."""
