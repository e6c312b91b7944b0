"""The design language: parsed, checked, written out and lowered."""
