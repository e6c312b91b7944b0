"""Edge assembly crossover (Nagata and Kobayashi 2013)."""
