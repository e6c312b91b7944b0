"""Algorithms that users already have: a Python function, a command, or an irace scenario."""
