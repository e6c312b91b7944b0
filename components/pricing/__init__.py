"""How a user's objective, deltas and constraints price a solution and a move."""
