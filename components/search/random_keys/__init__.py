"""Searching any encoding through random keys, which a decoder turns into solutions."""
