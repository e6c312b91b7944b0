"""The optimisation problems, one folder each."""
