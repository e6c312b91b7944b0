"""Runs designs, here or on Dask."""
