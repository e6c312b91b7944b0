"""Puts a user's functions into kernels, prices them, and writes them out for export."""
