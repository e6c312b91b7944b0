"""An irace scenario as a target: its files, its conditions, and its runner's protocol."""
