"""Runs a user's functions in plain Python: to check them, and the solutions that they judge."""
