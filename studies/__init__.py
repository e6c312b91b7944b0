"""Design studies: the generator and the evaluator wired together, and their results."""
