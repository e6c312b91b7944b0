"""The problem-independent parts that designs are made of."""
