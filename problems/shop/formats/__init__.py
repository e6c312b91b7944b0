"""Readers and generators of shop instances."""
