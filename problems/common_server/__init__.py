"""Identical parallel machines whose sequence-dependent setups share one server."""
