"""Rules: formulas that a user's own code calls, for one value or over many candidates."""
