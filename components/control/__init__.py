"""Parameter control: which operator to use next, and at what rate or strength."""
