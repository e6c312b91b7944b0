"""The model and the moves of a given objective of an order."""
