"""What the search needs where the way back differs from the way there."""
