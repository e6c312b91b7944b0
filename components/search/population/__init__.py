"""Populations, and how their members are chosen and replaced."""
