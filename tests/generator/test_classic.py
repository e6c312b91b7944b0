import random

import pytest

from heursmith.generator.classic import ClassicEvolution, ClassicSettings
from heursmith.grammars.loader import parse_grammar

DIGITS = parse_grammar("<s> ::= <d><d><d><d><d><d>\n<d> ::= 0..9")


def evolve(grammar, seed=0, **settings):
    seen = []

    def score(texts):
        seen.extend(texts)
        return [sum(map(int, text)) for text in texts]

    ClassicEvolution(grammar, score, ClassicSettings(**settings), seed).run()
    return seen


@pytest.mark.parametrize("initialisation", ["random", "sensible"])
def test_it_finds_one_text_in_a_million_and_scores_none_twice(initialisation):
    seen = evolve(DIGITS, generations=50, initialisation=initialisation)
    assert "000000" in seen
    assert len(seen) == len(set(seen))


def test_a_grammar_with_few_texts_ends_without_a_generation_limit():
    assert sorted(evolve(parse_grammar("<s> ::= 1 | 2 | 3"))) == ["1", "2", "3"]


def test_it_ends_when_the_scorer_runs_out():
    costs = ClassicEvolution(DIGITS, lambda texts: [1.0] * 5, ClassicSettings(), 0).run()
    assert len(costs) == 5


def test_a_seed_repeats_and_the_global_generator_is_left_alone():
    state = random.getstate()
    first, again, other = (evolve(DIGITS, seed, generations=2) for seed in (1, 1, 2))
    assert first == again != other
    assert random.getstate() == state
