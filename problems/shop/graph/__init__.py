"""A schedule as a disjunctive graph, with its heads and tails."""
