"""Writes a design as one Python module."""
