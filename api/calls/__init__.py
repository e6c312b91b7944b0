"""The public calls, which wire the other folders together."""
