"""TSPLIB files, tables of points or distances, and arrays."""
