"""From design text to a running program, and to an exported module."""
