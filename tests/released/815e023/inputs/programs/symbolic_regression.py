"""Grammatical evolution on a fitness of your own: find the polynomial behind some points."""

import numpy as np

import heursmith

GRAMMAR = """
<e> ::= (<e> + <e>) | (<e> - <e>) | (<e> * <e>) | <v> | <v>
<v> ::= x | x | 1..3
"""
X = np.linspace(-1, 1, 21)
Y = X**3 + X**2 + X


def error(text):
    # Evaluating is safe here only because the text comes from the grammar above.
    return float(np.mean((eval(text, {"x": X}) - Y) ** 2))


if __name__ == "__main__":
    best = heursmith.evolve(GRAMMAR, error, evaluations=5000, search={"max_depth": 7})
    print(f"{best.text} has the mean squared error {best.fitness:.2g}")
