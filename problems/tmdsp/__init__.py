"""The time- and machine-dependent scheduling problem: firmware updates for connected cars."""
