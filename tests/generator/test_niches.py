"""Standings, the archive, the surrogate and the tuner, on costs that are known."""

import math
import random
from collections import Counter

import pytest
from support import FunctionEvaluator

from heursmith.generator.archive import Archive, structure
from heursmith.generator.arithmetic import arithmetic_of
from heursmith.generator.evaluator import INFEASIBLE_COST
from heursmith.generator.methods import METHODS
from heursmith.generator.race import Candidate
from heursmith.generator.reverse import replay
from heursmith.generator.sampling import grow_tree
from heursmith.generator.standings import Standings
from heursmith.generator.surrogate import Surrogate
from heursmith.generator.tuning import Tuner
from heursmith.grammars.loader import load_grammar


def evolution(grammar, cost, runs=math.inf, name="niches", **settings):
    method, evaluator = METHODS[name], FunctionEvaluator(cost, runs)
    return method.evolution(load_grammar(grammar), evaluator, method.settings(settings), 0)


def having(*costs):
    return [Candidate(str(index), None, costs=own) for index, own in enumerate(costs)]


def test_designs_that_met_other_trials_stand_on_one_scale():
    field, standings = having({0: 10, 1: 1000}, {1: 1100}, {0: 12}), Standings()
    standings.calibrate(field[:1])
    standings.rate(field)
    assert [standings.typical_cost(c) for c in field] == pytest.approx([10, 11, 12], 1e-4)


def test_negative_costs_and_infeasible_runs_keep_their_order():
    field = having({0: -5}, {0: 0}, {0: 7}, {0: INFEASIBLE_COST}, {0: math.inf})
    Standings().calibrate(field)
    Standings().rate(field[-1:])
    order = [candidate.standing for candidate in field]
    assert order == sorted(set(order))


def test_the_noise_is_that_of_one_run_whatever_the_trials_scale():
    rng, standings = random.Random(0), Standings()
    costs = [
        {t: (1 + t) * (1 + k) * rng.lognormvariate(0, 0.05) for t in range(60)} for k in range(5)
    ]
    standings.calibrate(having(*costs))
    assert standings.noise == pytest.approx(0.05, rel=0.1)


def test_a_wrapper_hides_no_niche():
    grammar = load_grammar("<s> ::= wrap(<t>, 1..9)\n<t> ::= one(<m>) | two(<m>)\n<m> ::= a | b")
    archive, trees = Archive(lambda candidate: candidate.standing), {}
    for seed in range(40):
        tree = grow_tree(grammar.start, 5, random.Random(seed))
        trees[tree.text[5:11]] = tree
    for rank, name in enumerate(["one(a)", "one(b)", "two(a)", "two(b)"]):
        traits = tuple(structure(trees[name]))
        archive.offer(Candidate(name, trees[name], standing=rank, traits=traits))
    assert {champion.key for champion in archive.champions()} == {"one(a)", "one(b)", "two(a)"}
    drawn = archive.draw(50, random.Random(0), bar=0.5)
    assert {champion.key for _, champion in drawn} == {"one(b)", "two(a)"}


def test_a_clear_loser_costs_one_run_and_the_leader_many():
    def cost(text, trial):
        return int(text) * random.Random(f"{text} {trial}").lognormvariate(0, 0.01)

    designer = evolution("<s> ::= 100..999", cost, 1500)
    leader, runs = designer.run()[0], Counter(text for text, _ in designer.evaluator.log)
    assert int(leader.key) <= 101 and runs[leader.key] >= 24
    assert [runs[text] for text in runs if int(text) > 400].count(1) > 0.95 * sum(
        int(text) > 400 for text in runs
    )


def test_the_surrogate_ranks_texts_that_it_has_not_seen():
    grammar, rng = load_grammar("<s> ::= <c><c><c><c><c><c>\n<c> ::= a | b | c"), random.Random(0)
    trees = {(tree := grow_tree(grammar.start, 5, rng)).text: tree for _ in range(100)}
    unseen = ["aaaaaa", "aaabbb", "bbbbbb"]
    known = [
        Candidate(text, tree, costs={0: 20 - text.count("a")})
        for text, tree in trees.items()
        if text not in unseen
    ]
    standings, surrogate = Standings(), Surrogate()
    standings.calibrate(known)
    surrogate.learn(known, standings)
    choices = ([0, *map("ab".index, text)] for text in unseen)
    hopes = list(surrogate.hopes([replay(grammar.start, iter(own)) for own in choices]))
    assert hopes == sorted(hopes)


def test_the_tuner_finds_a_power_law_and_writes_it_into_the_derivation():
    grammar = """<f> ::= x | 0.001..1000.0 log 1201 | (<f> * <f>) | (<f> / <f>) | pow(<f>, <f>)"""
    variation = evolution(grammar, None, name="formulas").breeder.variation
    tree = arithmetic_of(variation.start).derivation(("*", 1.5, ("pow", "x", 0.6)))
    tuner = Tuner(tree, variation, 16, 0.5, random.Random(0))

    def error(tree):
        return sum(math.log(eval(tree.text, {"x": x}) / (40 * x**1.7)) ** 2 for x in (0.5, 2, 9))

    for _ in range(40):
        tuner.tell(list(map(error, tuner.ask())))
    assert error(tuner.mean()) < 0.005 < 1 < error(tree)


def test_whole_designs_can_have_their_numbers_tuned():
    def cost(text, trial):
        return 1 + sum((int(word) - 700) ** 2 for word in text.split()) / 1e4

    designer = evolution("<s> ::= 0..999 0..999 0..999", cost, 2000, tuning=12)
    leader = designer.run()[0]
    assert "tuning" in {origin for origin, _ in designer.evaluator.births.values()}
    assert cost(leader.key, 0) < 1.05
