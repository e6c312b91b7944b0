import math
from concurrent.futures import ThreadPoolExecutor

import pytest

import heursmith

NUMBERS = "<n> ::= <d><d><d>\n<d> ::= 0..9"


@pytest.mark.parametrize("method", ["classic", "niches", "racing", "random"])
def test_each_text_is_evaluated_once_within_the_budget(method):
    calls = []
    best = heursmith.evolve(
        NUMBERS, lambda text: calls.append(text) or int(text) - 500, evaluations=300, method=method
    )
    assert best.history.text.tolist() == calls
    assert len(set(calls)) == len(calls) <= 300
    assert best.fitness == min(map(int, calls)) - 500 < -480


def test_maximising_with_nan_and_a_pool():
    with ThreadPoolExecutor(2) as pool:
        best = heursmith.evolve(
            NUMBERS,
            lambda text: math.nan if "9" in text else int(text),
            maximise=True,
            map=pool.map,
        )
    assert (best.text, best.fitness) == ("888", 888)


def test_a_foreign_grammar():
    assert (
        heursmith.evolve(
            "<s> ::= <d>.<d>\n<d> ::= GE_RANGE:10",
            lambda t: abs(float(t) - math.pi),
            dialect="ponyge",
        ).text
        == "3.1"
    )
