"""Objectives in plain Python: budgets, the cache, errors, and several cores."""

import json
import os
import time

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import heursmith
from heursmith.evaluators.running.forks import CAN_FORK
from heursmith.plugin import problem

needs_forks = pytest.mark.skipif(not CAN_FORK, reason="worker processes need Linux")
FAILING = """\
from heursmith.plugin import problem

calls = []


@problem("failing", python=True, names=lambda names: names, read=str.split)
def cost(names, order):
    calls.append(order)
    if len(calls) == {call}:
        raise KeyError(names[order[0]])
    return sum(place * job for place, job in enumerate(order))
"""


def logged(size, log, **keywords):
    @problem("logged", python=True, size=size, **keywords)
    def cost(weights, order):
        log.append(tuple(order))
        return float(np.cumsum(weights[order]) @ np.sqrt(order))

    return cost, np.random.default_rng(0).random(size)


@pytest.mark.parametrize(
    "design",
    [None, "tabu(swap)", "ea(population=30, crossover=ox, mutation=shift)", "de", "ils(afresh)"],
)
def test_the_budget_is_the_number_of_calls_and_none_repeats(design):
    cost, weights = logged(30, log := [])
    result = heursmith.solve(cost, weights, design, evaluations=333)
    *searched, validated = log
    assert result.evaluations == len(searched) == len(set(searched)) == 333
    assert list(validated) == result.solution["order"]
    assert result.objective == min(cost(weights, np.array(order)) for order in searched)


def test_a_search_that_has_seen_everything_ends():
    cost, weights = logged(3, [])
    assert heursmith.solve(cost, weights, evaluations=2000).evaluations == 6


def test_work_and_the_declared_budget_count_evaluations():
    cost, weights = logged(30, [], evaluations=77)
    assert heursmith.solve(cost, weights).evaluations == 77
    assert heursmith.solve(cost, weights, work=0.1).evaluations == 100


def test_it_may_call_scipy_on_a_frame():
    @problem("assign", python=True, encoding="bits", names=lambda frame: frame.index)
    def cost(frame, taken):
        table = frame.to_numpy()[taken > 0]
        return table[optimize.linear_sum_assignment(table)].sum() + 10 * abs(taken.sum() - 2)

    frame = pd.DataFrame([[4, 7], [1, 9], [8, 2]], index=["ann", "bo", "cy"])
    result = heursmith.solve(cost, frame, evaluations=100)
    assert (result.objective, result.solution["named"]) == (3, {"bits": ["bo", "cy"]})


@pytest.mark.parametrize(
    ("imported", "body", "cause"),
    [
        ("from scipy import stats", "stats.skew(order)", "it uses scipy"),
        ("from scipy.optimize import linprog", "linprog(order + 1).fun", "it uses scipy"),
        ("import pandas as pd", "pd.Series(order).min()", "it uses pandas"),
        ("import fractions", "fractions.Fraction(0, 3)", "Unknown attribute 'Fraction'"),
    ],
)
def test_what_numba_cannot_compile_is_offered_both_ways(write, imported, body, cause):
    text = f"from typing import NamedTuple\n{imported}\n"
    text += "from heursmith.plugin import Ints, problem\nclass Data(NamedTuple):\n    a: Ints\n"
    text += f'@problem("p", data=Data, size=3)\ndef cost(data, order):\n    return {body}\n'
    with pytest.raises(heursmith.InputError, match=f"p.py:8: numba .*{cause}.*; .*python=True"):
        heursmith.load_plugin(write(text, "p.py"))
    heursmith.load_plugin(write(text.replace("size=3", "size=3, python=True"), "p.py"))
    assert heursmith.solve("p", {"a": [1]}, evaluations=3).objective == 0


def test_an_exception_shows_its_line_and_solution_and_keeps_the_best(write, command, tmp_path):
    plugin, file = write(FAILING.format(call=40), "failing.py"), write("a b c d e f g h")
    out = tmp_path / "best.json"
    status, stdout, stderr = command("solve", "failing", file, "--plugin", plugin, "--out", out)
    calls = heursmith.load_plugin(plugin).calls
    names = ["abcdefgh"[job] for job in calls[39]]
    assert status == 2
    assert f"failing.py:10: cost raised KeyError: '{names[0]}'" in stderr
    assert f'for the solution {{"order": {json.dumps(names)}}}' in stderr
    best = min(order @ np.arange(8) for order in calls[:39])
    assert json.loads(out.read_text())["objective"] == best
    assert f"objective {best}" in stdout


def test_an_exception_at_once_leaves_no_result(write):
    heursmith.load_plugin(write(FAILING.format(call=1), "failing.py"))
    with pytest.raises(heursmith.ObjectiveError) as raised:
        heursmith.solve("failing", ["a", "b"])
    assert raised.value.result is None
    assert sorted(raised.value.solution["order"]) == ["a", "b"]


def test_undeclared_noise_is_found():
    @problem("shaky", python=True, size=4)
    def cost(_, order):
        return np.random.default_rng().random()

    with pytest.raises(heursmith.InputError, match="noisy"):
        heursmith.solve(cost, None, evaluations=10)
    assert "declare noisy=True" in heursmith.check_problem(cost, [{}])[0]


@needs_forks
@pytest.mark.parametrize("design", [None, "ea(population=10, crossover=ox, mutation=shift)"])
def test_workers_evaluate_for_one_search_and_change_nothing(design, tmp_path):
    @problem("slow", python=True, size=12)
    def cost(_, order):
        time.sleep(0.004)
        (tmp_path / str(os.getpid())).touch()
        return float(order @ np.sqrt(np.arange(12)))

    alone, helped = (
        heursmith.solve(cost, None, design, evaluations=60, workers=count) for count in (1, 3)
    )
    assert helped._replace(seconds=0, workers=None) == alone._replace(seconds=0)
    assert len(list(tmp_path.iterdir())) > 2
    assert heursmith.solve(cost, None, design, time=0.1, workers=2).feasible


@needs_forks
def test_a_comparison_runs_in_processes_and_gives_what_one_would(known):
    instances = [heursmith.generate(known("plain-order"), size=20)]
    designs, budget = ["generic", "tabu(swap)"], {"evaluations": 50, "seeds": 3}
    one, two = (
        heursmith.compare("plain-order", instances, designs, **budget, workers=n) for n in (1, 2)
    )
    assert one.results.objective.tolist() == two.results.objective.tolist()
    assert one.results.objective.nunique() > 1


def test_evaluations_are_refused_where_moves_are_priced_without(known):
    for name in ("tsp", known("max-cut")):
        with pytest.raises(heursmith.InputError, match="give a budget of time or work"):
            heursmith.solve(name, heursmith.generate(name), evaluations=10)
