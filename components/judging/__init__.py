"""Objectives that only a whole solution can be asked of: in plain Python, noisy, or several."""
