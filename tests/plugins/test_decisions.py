"""Amounts, several decisions, and all of a problem's traits at once."""

import importlib.util
import itertools
import sys
from typing import NamedTuple

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import heursmith
from heursmith.authoring.space import derivation_of
from heursmith.components.encodings.amounts import scale
from heursmith.evaluators.language.sources import load_design
from heursmith.grammars.loader import load_grammar
from heursmith.plugin import decision, problem
from heursmith.plugins.table import find_problem
from heursmith.problems.specification import InfeasibleError


@given(st.floats(-1e6, 1e6), st.floats(0, 1e6), st.booleans(), st.floats(0, 1))
def test_an_amount_survives_its_gene_compiled_and_plain(low, span, whole, share):
    ranges = [np.array([own]) for own in (low, low + span, whole)]
    ranges[:2] = np.floor(ranges[:2]) if whole else ranges[:2]
    (low,), (high,), _ = ranges
    amount = min(high, low + share * (high - low))
    amount, made = np.floor(amount) if whole else amount, scale.new_scale(*ranges)
    gene = scale.gene_for(made, 0, amount)
    assert scale.genes_for(np.array([amount]), *ranges) == gene
    assert scale.amounts_of(gene, *ranges) == (back := scale.amount_at(made, 0, gene))
    assert back == pytest.approx(amount, abs=0 if whole else 1e-9 * span + 1e-9, rel=0)


@pytest.mark.parametrize(
    ("design", "evaluations"),
    [
        ("cma", 2500),
        ("cma(samples=geometric(3, 1), learning=formula(1 + progress))", 3500),
        ("de(population=30, donor=current_to_best, scale=0.7, crossover=uniform(bias=0.9))", 9000),
    ],
)
def test_a_narrow_rotated_valley_is_descended(design, evaluations):
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(6, 6)))[0]

    @problem("ellipsoid", python=True, encoding="amounts", size=6, bounds=(-5, 5))
    def cost(_, amounts):
        return (turn @ (amounts - 1)) ** 2 @ np.logspace(0, 4, 6)

    assert heursmith.solve(cost, None, design, evaluations=evaluations).objective < 1e-6


@pytest.mark.parametrize("design", [None, "annealing(union([step, transfer]))"])
def test_whole_amounts_are_whole_and_bounds_are_met_exactly(design):
    bounds, whole = ([0, -3.5, 2, 7], [1, 9, 8, 7]), [False, True, False, True]

    @problem(
        "mixed", python=True, encoding="amounts", bounds=bounds, whole=whole, names=list("abcd")
    )
    def cost(_, amounts):
        assert amounts[1] % 1 == 0
        return -amounts[0] + (amounts[1] - 4.3) ** 2 + amounts[2]

    result = heursmith.solve(cost, None, design, evaluations=1000)
    assert result.solution["named"]["amounts"] == {"a": 1.0, "b": 4, "c": 2.0, "d": 7}
    with pytest.raises(InfeasibleError, match="'b' must be a whole number from -3 to 9, not 4"):
        heursmith.check(cost, None, {"amounts": [1, 4.5, 2, 7]})


def test_a_transfer_keeps_the_sum():
    sums = set()

    @problem("share", python=True, encoding="amounts", size=5, bounds=(0, 9), whole=True)
    def cost(_, amounts):
        sums.add(int(amounts.sum()))
        return amounts @ np.arange(5)

    start = {"amounts": [0, 0, 2, 9, 9]}
    result = heursmith.solve(cost, None, "annealing(transfer)", evaluations=300, start_from=start)
    assert (sums, result.solution["amounts"]) == ({20}, [9, 9, 2, 0, 0])


@pytest.mark.parametrize("bounds", [(1, 0), (0, np.inf), ([0, 0], 1), (0.2, 0.8)])
def test_bounds_that_hold_nothing_are_refused(bounds):
    declare = problem("p", python=True, encoding="amounts", size=3, bounds=bounds, whole=True)
    with pytest.raises(heursmith.InputError, match="bounds"):
        heursmith.read(declare(lambda data, amounts: 0), None)


SHOP = {"jobs": decision("order", size=4), "machines": decision("choices", size=4, choices=2)}
HOURS = np.array([[3, 5], [4, 2], [6, 9], [2, 7]])


def flow_time(hours, plan):
    free, total = [0, 0], 0
    for job in plan[0]:
        free[plan[1][job]] += hours[job, plan[1][job]]
        total += (job + 1) * free[plan[1][job]]
    return total


@pytest.mark.parametrize(
    "design",
    [
        None,
        "tabu(union([on(jobs, swap), on(machines, reassign)]))",
        "ils(on(machines, random_moves(reassign)), improve=on(jobs, local_search(insert)))",
        "ea(population=20, crossover=each([on(jobs, ox), on(machines, uniform)]),"
        " mutation_rate=0.5, mutation=adaptive([on(jobs, shift), on(machines, reset)]))",
    ],
)
def test_two_decisions_reach_the_optimum_of_all_their_pairs(design):
    shop = problem("shop", python=True, decisions=SHOP)(flow_time)
    plans = itertools.product(itertools.permutations(range(4)), itertools.product((0, 1), repeat=4))
    least = min(flow_time(HOURS, plan) for plan in plans)
    assert heursmith.solve(shop, HOURS, design, evaluations=350).objective == least


def test_an_operator_changes_only_its_decision_and_mistakes_are_explained():
    shop = problem("shop", python=True, decisions=SHOP)(flow_time)
    start = {"jobs": [0, 1, 2, 3], "machines": [1, 0, 1, 1]}
    found = heursmith.solve(shop, HOURS, "tabu(on(jobs, swap))", start_from=start, evaluations=99)
    assert found.solution == {"jobs": found.solution["jobs"], "machines": [1, 0, 1, 1]} != start
    for design, cause in {
        "annealing(insert)": r"as in on\(jobs, insert\)",
        "annealing(on(job, insert))": "job is no decision.*jobs",
        "annealing(on(machines, insert))": "none called insert",
    }.items():
        with pytest.raises(heursmith.InputError, match=cause):
            heursmith.solve(shop, HOURS, design)
    with pytest.raises(InfeasibleError, match="in 'machines', choices are whole numbers"):
        heursmith.check(shop, HOURS, start | {"machines": [0, 0, 0, 2]})


def test_five_compiled_decisions_reach_the_sum_of_their_optima(known, command, tmp_path):
    works = {"times": [[[5, 4], [3, 2]], [[1, 6], [7, 8]]], "sizes": [[3, 0], [1, 2]]}
    result = heursmith.solve(known("works"), works, work=0.005)
    named = {"queues": {"lathe": [1], "mill": [0]}, "speeds": {"0": "fast", "1": "slow"}}
    assert (result.objective, result.solution["named"]) == (2 + 1 + 2, named)
    assert (result.solution["paint"], result.solution["stock"]) == ([0, 1], [3, 1])
    command("generate", "works", "--size", 1, "--out", file := tmp_path / "works.json")
    command("solve", "works", file, "--work", 0.005, "--out", table := tmp_path / "plan.csv")
    assert table.read_text().startswith("decision,element,list,position,choice,amount,column\n")


@pytest.mark.parametrize("name", ["valley", "everything"])
def test_the_derived_grammar_keeps_the_contract(known, name):
    instances = [heursmith.generate(known(name), size=size) for size in (1, 2, 7)]
    assert heursmith.check_problem(name, instances, samples=25) == []


def test_a_study_of_everything_at_once_reports_and_exports(known, tmp_path, monkeypatch):
    name = known("everything")
    study = heursmith.design(name, size=3, runs=100, evaluations=120, workers=2, out=tmp_path)
    assert "resampled(" in study.design
    assert "hypervolume" in (tmp_path / "report.html").read_text()
    spec = importlib.util.spec_from_file_location("solver", study.solver)
    monkeypatch.setitem(sys.modules, "solver", solver := importlib.util.module_from_spec(spec))
    spec.loader.exec_module(solver)
    works = heursmith.generate(name).fields
    ours = heursmith.solve(name, works, study.design, evaluations=400)
    assert solver.solve(works, evaluations=400)._replace(seconds=0) == ours._replace(seconds=0)


class Nothing(NamedTuple):
    number: int


SHAPES = {
    **{encoding: {"size": 3} for encoding in ("order", "bits", "keys", "lists")},
    "choices": {"size": 3, "choices": 3},
    "grid": {"size": (3, 3), "choices": 3},
    "amounts": {"size": 3, "bounds": (0, 1)},
}


@pytest.mark.parametrize(
    "shape",
    [
        *({"encoding": encoding, **own} for encoding, own in SHAPES.items()),
        {"encoding": "amounts", "whole": True, **SHAPES["amounts"]},
        {"decisions": {encoding: decision(encoding, **own) for encoding, own in SHAPES.items()}},
    ],
)
def test_a_study_can_begin_from_generic(shape):
    for traits in (
        {"python": True},
        {"objectives": ["x", "y"], "constraints": ["u", "v"]},
        {"objectives": ["x", "y"], "ranked": True, "python": True, "constrained": True},
        {"noisy": True},
    ):
        found = find_problem(problem("p", data=Nothing, **shape, **traits)(lambda d, s, seed=0: 0))
        generic = load_design(found, "generic")
        tree = derivation_of(generic, load_grammar(found.grammar()), found, "generic")
        assert load_design(found, tree.text) == generic
