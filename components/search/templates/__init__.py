"""The main loops of the metaheuristics, written once for every problem."""
