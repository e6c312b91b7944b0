"""Maps genomes, and evolves texts under a fitness of its own."""

import heursmith

TEXT = "<n> ::= <d><d><d>\n<d> ::= GE_RANGE:10"
best = heursmith.evolve(TEXT, lambda text: abs(int(text) - 365), dialect="ponyge", evaluations=200)
assert isinstance(best, heursmith.Evolved)
assert best.fitness == abs(int(best.text) - 365) == best.history.fitness.min()

grammar = heursmith.Grammar("<n> ::= <d><d>\n<d> ::= 0..9")
assert grammar.map([3], wraps=1, max_depth=5) == "33"
assert grammar.map([3], wraps=0) is None
assert grammar.map(grammar.unmap("42")) == "42"
assert len(grammar.sample(4, seed=1, max_depth=5)) == 4

for method in ("racing", "classic", "random"):
    text, fitness, history = heursmith.evolve(
        grammar,
        lambda text: int(text) if int(text) % 2 else float("nan"),
        maximise=True,
        evaluations=50,
        method=method,
        seed=3,
        search={
            "population": 20,
            "generations": 5,
            "max_depth": 9,
            "elites": 4,
            "brood": 8,
            "window": 1,
            "trials": 1,
            "crossover_rate": 0.9,
            "bit_flip_rate": 0.01,
            "tournament": 3,
            "codon_bits": 8,
            "wraps": 3,
            "initialisation": "random" if method == "classic" else "sensible",
        },
        map=lambda function, texts: [function(text) for text in texts],
    )
    assert int(text) == fitness == history.fitness.max()
    assert history.text.is_unique
