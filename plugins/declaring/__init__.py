"""What a user says of a problem or an operator, and the grammar that follows from it."""
