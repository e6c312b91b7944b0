"""The shop family's own starts, moves and crossovers."""
