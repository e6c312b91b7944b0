import pytest
from support import FunctionEvaluator

import heursmith
from heursmith.generator.final_race import pruned
from heursmith.generator.methods import METHODS
from heursmith.generator.race import Candidate
from heursmith.generator.reverse import replay
from heursmith.grammars.loader import load_grammar
from heursmith.studies.budget import StudyBudget
from heursmith.studies.ladder import rung_shares


@pytest.mark.parametrize(
    ("work", "rungs", "shares"),
    [
        (1, None, [1]),
        (2, None, [1 / 8]),
        (10, None, [1 / 64, 1 / 8]),
        (10, 0, [1]),
        (0.01, 1, [1 / 8]),
        (None, 2, [1]),
    ],
)
def test_the_rungs_follow_from_the_work(work, rungs, shares):
    assert rung_shares(work, rungs) == shares


def test_a_ladder_searches_on_short_runs_and_confirms_on_long_ones(settings, tmp_path):
    settings |= {"work": 0.008, "runs": 1500, "search": settings.get("search", {}) | {"rungs": 2}}
    study = heursmith.design(**settings, out=tmp_path / "run")
    results = study.results
    searched = results[results.phase == "search"]
    assert set(searched.share) == {1 / 64, 1 / 8}
    assert {1 / 8, 1} == set(results[results.phase == "final"].share)
    assert searched.work.sum() < 0.1 * 0.008 * len(searched)
    assert [(step["from"], step["to"]) for step in study.as_dict()["predictions"]] == [
        (1 / 64, 1 / 8),
        (1 / 8, 1),
    ]
    assert "rank correlation" in study.conclusion
    assert study.runs <= 1500
    again = heursmith.design(**settings, workers=1, out=tmp_path / "again")
    assert (again.design, again.conclusion) == (study.design, study.conclusion)


def test_a_ladder_under_a_time_limit_reaches_its_verdict(settings, tmp_path, monkeypatch):
    monkeypatch.setattr(StudyBudget, "seconds", property(lambda budget: 1e-9 + budget.work))
    settings |= {"work": 0.008, "runs": None, "time": 2, "search": {"rungs": 2}}
    study = heursmith.design(**settings, out=tmp_path / "run")
    assert study.results.work.sum() < 2.1
    assert study.verdict.pairs[0] >= 5
    assert study.time_factor


def test_a_child_that_is_hopeless_in_a_short_run_gets_no_long_one():
    grammar, method = load_grammar("<s> ::= 100..999"), METHODS["racing"]
    long, short = (FunctionEvaluator(lambda text, trial: int(text)) for _ in range(2))
    settings = method.settings({"population": 2, "elites": 2, "generations": 1, "immigration": 1})
    seeds = [replay(grammar.start, iter([0, choice])) for choice in (100, 300)]
    evolution = method.evolution(grammar, long, settings, 0, seeds)
    evolution.preview = short
    evolution.run()
    assert max(int(text) for text, _ in short.log) > 500 >= max(int(text) for text, _ in long.log)


def test_pruning_keeps_the_parts_that_earn_their_place():
    grammar = load_grammar("<s> ::= <w> | <w>,<s>\n<w> ::= idle | good | harm")
    tree = replay(grammar.start, iter([1, 0, 1, 1, 1, 2, 1, 1, 0, 0]))
    assert tree.text == "idle,good,harm,good,idle"
    evaluator = FunctionEvaluator(lambda t, trial: 100 + t.count("harm") - 2 * t.count("good"))
    assert pruned(evaluator, Candidate(tree.text, tree)).key == "good,good"


@pytest.mark.parametrize(("initial", "seeded"), [(None, 2), (["none"], 0), (["ils"], 1)])
def test_the_shipped_winners_seed_a_study(tmp_path, initial, seeded):
    study = heursmith.design("tsp", size=20, work=1e-4, runs=40, initial=initial, out=tmp_path)
    assert (study.designs.origin == "seed").sum() == seeded
