"""The search by one model of all runs, on costs that are known."""

import math
import random

import pytest
from support import FunctionEvaluator

from heursmith.generator.coordinates import point_of
from heursmith.generator.evaluator import INFEASIBLE_COST
from heursmith.generator.methods import METHODS
from heursmith.generator.sampling import plainest_tree
from heursmith.grammars.loader import load_grammar

GRAMMAR = load_grammar("<s> ::= <kind> 0..1000 0..1000 0..1000\n<kind> ::= a | b | c")


def loss(text):
    kind, x, y, _ = text.split()
    return (kind != "b") + abs(int(x) - 800) / 400 + abs(int(y) - 300) / 400


def noisy(text, trial):
    return 10 ** (trial % 4) * math.exp(loss(text) + random.Random(f"{text}{trial}").gauss(0, 0.1))


def leader(evaluator):
    method = METHODS["bayesian"]
    return method.evolution(GRAMMAR, evaluator, method.settings({}), 0).run()[0].key


@pytest.mark.parametrize(
    "cost",
    [
        noisy,
        lambda text, trial: -1 / noisy(text, trial),
        lambda text, trial: math.log(noisy(text, trial)) - 3,
        lambda text, trial: INFEASIBLE_COST if "a" in text or trial == 3 else noisy(text, trial),
    ],
    ids=["scales", "negative", "both signs", "failures"],
)
def test_few_noisy_runs_find_the_optimum(cost):
    assert loss(leader(FunctionEvaluator(cost, 150))) < 0.2


def test_the_order_in_which_runs_finish_changes_nothing():
    class Backwards(FunctionEvaluator):
        def run(self, entries):
            return super().run(entries[::-1])

    one, other = FunctionEvaluator(noisy, 70), Backwards(noisy, 70)
    assert leader(one) == leader(other)
    assert sorted(one.log) == sorted(other.log)


def test_a_choice_without_effect_is_no_coordinate():
    tree = plainest_tree(GRAMMAR.start)
    point = point_of(tree, lambda own: own._replace(children=own.children[1:3]))
    assert list(point.leaves.values()) == [(1,), (2,)]
