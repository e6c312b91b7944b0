"""Random keys: vectors in [0, 1) that a decoder turns into solutions."""
