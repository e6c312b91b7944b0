"""Operators for solutions that share elements out among ordered lists, such as routes."""
