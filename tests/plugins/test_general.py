"""The parts that make a default general: scale, named constraints, shared time, and conflicts."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import heursmith
from heursmith.authoring.space import derivation_of
from heursmith.components.core.clock import Alarm
from heursmith.evaluators.language.sources import load_design
from heursmith.evaluators.running.runtime import Budget, Run
from heursmith.grammars.loader import load_grammar
from heursmith.plugins.table import find_problem
from heursmith.reports.trace import trace_run

EXAMPLES = Path(__file__).parents[2] / "examples"
TRIANGLE = "p edge 4 4\ne 1 2\ne 2 3\no 3 1\ne 1 3\ne 3 4"
# Two days of cover, which one nurse cannot give in the 1,440 minutes that she must work.
OVERWORKED = (
    "SECTION_HORIZON\n7\nSECTION_SHIFTS\nD,480,\nSECTION_STAFF\nA,D=7,1440,1440,5,1,1,1\n"
    "SECTION_DAYS_OFF\nA,0,1,2,3,4\nSECTION_SHIFT_ON_REQUESTS\nSECTION_SHIFT_OFF_REQUESTS\n"
    "SECTION_COVER\n5,D,1,100,1\n6,D,1,100,1"
)


def finished(name, instance, design, work):
    """The search, once it has run."""
    found, budget = find_problem(name), Budget(work=work)
    search = load_design(found, design).search(budget, instance.size)
    Run(found.specification, search, instance, 0, budget, Alarm()).go()
    return search


def scaled(name, factors, seed):
    """Its runs draw the same random numbers, whatever the factors."""
    weights = np.random.default_rng(seed).integers(1, 99, (8 if name == "timetable" else 30, 4))
    instance = heursmith.read(name, {"weights": weights, "factors": factors})
    instance.fingerprint = "the same"
    return instance


@pytest.mark.parametrize("name", ["timetable", "picks", "chores"])
@settings(max_examples=6, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(powers=st.tuples(*[st.integers(-14, 14)] * 3), seed=st.integers(0, 99))
def test_a_run_is_the_same_at_any_scale_that_does_not_round(known, name, powers, seed):
    plain, other = (
        heursmith.solve(known(name), scaled(name, factors, seed), "generic", work=0.004)
        for factors in ([1, 1, 1], np.exp2(powers))
    )
    assert (other.solution, other.iterations) == (plain.solution, plain.iterations)


@pytest.mark.parametrize("name", ["timetable", "picks"])
@pytest.mark.parametrize("factors", [(1e4, 1, 1), (1, 1e4, 1), (1, 1, 1e4), (1, 1e-4, 1)])
def test_a_factor_of_ten_thousand_changes_nothing_that_matters(known, name, factors):
    plain, other = (
        heursmith.solve(known(name), scaled(name, own, 0), "generic", work=0.1)
        for own in ([1, 1, 1], factors)
    )
    assert plain.feasible and other.feasible
    assert other.objective / factors[0] == pytest.approx(plain.objective, rel=0.01)


def test_a_constraint_that_random_solutions_keep_still_has_a_unit(known):
    sack = {"profits": np.arange(1, 61), "weights": np.ones((60, 1), int), "capacities": [55]}
    larger = sack | {"weights": sack["weights"] * 10_000, "capacities": [550_000]}
    assembly = find_problem(known("knapsack")).declarations[0].assembly
    units = [assembly.survey(heursmith.read("knapsack", own)).unit_weight for own in (sack, larger)]
    assert units[0] == pytest.approx(10_000 * units[1])


def test_the_thermostat_is_colder_for_a_lower_rate_and_ends_in_a_local_optimum(known):
    instance = heursmith.generate(known("qap"), size=25)
    design = "annealing(swap, accept=metropolis(temperature=thermostat({})))"
    hot, cold = (finished("qap", instance, design.format(rate), 0.05) for rate in (3, 0.1))
    assert hot.accept.temperature.temperature > 1.5 * cold.accept.temperature.temperature
    result = heursmith.solve("qap", instance, design.format(3), work=0.05)
    descended = heursmith.solve("qap", instance, "local_search(swap)", start_from=result)
    assert descended.objective == result.objective


def test_passes_end_an_annealing(known):
    instance = heursmith.generate(known("max-cut"), size=20)
    assert heursmith.solve("max-cut", instance, "annealing(flip, passes=3)").iterations == 1201


def test_a_slow_move_cannot_crowd_out_a_fast_one(known):
    instance = heursmith.generate(known("qap"), size=40)
    shares = {
        kind: heursmith.solve(
            "qap", instance, f"annealing({kind}([swap, insert]))", work=0.03, profile=True
        ).profile["moves"]["insert"]
        for kind in ("union", "mix")
    }
    assert shares["union"] > 0.9 and 0.1 < shares["mix"] < 0.3


def test_the_result_and_the_check_name_the_broken_constraint(known, command, write, tmp_path):
    words = [known("rostering"), write(OVERWORKED), "--plugin", EXAMPLES / "rostering.py"]
    status, output, _ = command("solve", *words, "--work", 0.002, "--out", tmp_path / "r.json")
    assert status == 1 and "NO FEASIBLE" in output and "violates minutes by 480" in output
    assert json.loads((tmp_path / "r.json").read_text())["broken"] == {"minutes": 480}
    status, output, _ = command("check", *words[:2], tmp_path / "r.json", *words[2:], "--json")
    assert (status, json.loads(output)["broken"]) == (1, {"minutes": 480})


def test_a_constraint_that_stays_broken_gains_weight_on_the_others(known, write):
    model = finished(
        known("rostering"), heursmith.read("rostering", write(OVERWORKED)), "generic", 0.01
    ).model
    growth = model.emphasis / model.profile.emphasis
    assert growth.argmax() == 2 and growth[2] > 10 * growth.min()


@pytest.mark.parametrize(
    ("name", "size", "solution", "cause"),
    [
        ("chores", 3, {"order": [2, 1, 0]}, "element 1 must come before element 2"),
        ("picks", 2, {"bits": [0, 1]}, "choice 0 is not allowed for element 0"),
        ("squares", 1, {"choices": [[1, 1, 1, 0]]}, r"choice 0 is not allowed for cell \(0, 3\)"),
        ("squares", 1, {"choices": [1, 1, 1, 1]}, "1 rows of 4 numbers"),
        ("project", 1, {"order": [0], "starts": [5]}, "'starts' is not what follows from 'order'"),
    ],
)
def test_a_solution_that_breaks_its_encoding_is_refused(known, name, size, solution, cause):
    with pytest.raises(heursmith.InfeasibleError, match=cause):
        heursmith.check(name, heursmith.generate(known(name), size=size), solution)


@pytest.mark.parametrize("crossover", ["ox", "pmx", "cx", "uniform", "two_point"])
@pytest.mark.parametrize("mutation", ["sublist", "two_opt"])
def test_every_order_that_the_objective_sees_keeps_the_precedence(known, crossover, mutation):
    """That of `chores` raises an error otherwise."""
    design = f"ea(crossover={crossover}, mutation={mutation}, mutation_rate=0.5)"
    instance = heursmith.generate(known("chores"), size=20)
    first, last = (heursmith.solve("chores", instance, design, work=w) for w in (1e-9, 0.005))
    assert last.objective < first.objective


def test_a_repair_rewrites_new_solutions(known):
    instance = heursmith.generate(known("picks"), size=40)
    starts = [heursmith.solve("picks", instance, "construct", seed=seed) for seed in range(20)]
    assert all(result.feasible for result in starts)


def test_conflicts_are_those_that_are_given(known, write):
    instance = heursmith.read(known("colouring"), write(TRIANGLE), parameters={"colours": 2})
    search = finished("colouring", instance, "tabu(in_conflict(reassign), sweeps=5)", 1)
    search.move.count()
    colours = search.model.genes
    clashing = [node for node in range(3) if list(colours[:3]).count(colours[node]) > 1]
    assert search.move.focus.places[: search.model.conflicts].tolist() == clashing


def test_tabu_search_among_conflicts_makes_more_steps_and_ends_better(known):
    data = heursmith.generate(known("colouring"), size=150, seed=2).fields
    instance = heursmith.read("colouring", data, parameters={"colours": 48})
    plain, focused = (
        heursmith.solve("colouring", instance, f"tabu({move}, tenure=by_conflicts)", work=0.05)
        for move in ("reassign", "in_conflict(reassign)")
    )
    assert focused.iterations > 2 * plain.iterations and focused.objective <= plain.objective


@pytest.mark.parametrize(("name", "move"), [("colouring", "reassign"), ("knapsack", "flip")])
def test_a_ruin_of_conflicts_takes_different_elements_and_those_in_conflict_first(
    known, name, move
):
    instance = heursmith.generate(known(name), size=40, seed=2)
    search = finished(name, instance, f"lns(conflicts({move}), best_move({move}))", 1e-9)
    chosen = np.empty(39, np.int32)
    search.ruin.choose(chosen)
    listed = search.ruin.focus.places[: min(39, search.model.conflicts)]
    assert len(set(chosen)) == 39 and len(listed) and chosen[: len(listed)].tolist() == list(listed)


def test_insertion_with_time_windows_need_not_try_every_place(known):
    instance = heursmith.generate(known("vrptw"), size=400)
    design = (
        "lns(strings, cheapest(random, neighbours=8, further={}), start=insertion(neighbours=8))"
    )
    every, few = (heursmith.solve("vrptw", instance, design.format(n), work=0.1) for n in (0, 20))
    assert few.iterations > 1.5 * every.iterations


def test_an_own_update_spares_building_the_state(known):
    instance = heursmith.generate(known("squares"), size=30)
    design = "annealing(raise_row, accept=always)"
    result = heursmith.solve("squares", instance, design, work=0.005, profile=True)
    assert result.iterations > 1000 and result.profile["functions"]["state"] < 0.01


@pytest.mark.parametrize("name", ["rostering", "project", "vrptw", "knapsack"])
def test_an_exported_solver_gives_the_same_result(known, tmp_path, name):
    instance, solver = heursmith.generate(known(name), size=8), tmp_path / "exported.py"
    heursmith.export(name, "generic", solver)
    data = {key: np.asarray(value).tolist() for key, value in instance.fields.items()}
    code = f"import exported; print(exported.solve({data}, work=0.002).solution)"
    output = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert output == f"{heursmith.solve(name, instance, 'generic', work=0.002).solution}\n"


@pytest.mark.parametrize(
    "name",
    [
        *("knapsack", "colouring", "rostering", "project", "vrptw", "qap", "max-cut", "cvrp"),
        *(
            "assignment",
            "orienteering",
            "timetable",
            "squares",
            "chores",
            "picks",
            "path",
            "groups",
        ),
    ],
)
def test_the_derived_grammar_can_write_generic(known, name):
    """Or a study could not start from it."""
    found = find_problem(known(name))
    generic = load_design(found, "generic")
    tree = derivation_of(generic, load_grammar(found.grammar(None)), found, "generic")
    assert load_design(found, tree.text).text == generic.text


def test_a_report_can_watch_a_thermostat(known):
    found, instance = find_problem(known("qap")), heursmith.generate("qap", size=15)
    _, trace = trace_run(found, load_design(found, "generic"), instance, 0, Budget(work=0.02))
    assert [series["names"][0].partition("(")[0] for series in trace["rates"]] == ["thermostat"]


def test_a_report_can_watch_moves_share_the_time(known):
    found, instance = find_problem(known("qap")), heursmith.generate("qap", size=15)
    text = "annealing(mix([swap, insert]))"
    result, trace = trace_run(found, load_design(found, text), instance, 0, Budget(work=0.005))
    assert result == heursmith.solve("qap", instance, text, work=0.005)._replace(seconds=0)
    assert np.sum(trace["operators"][0]["means"], axis=1) == pytest.approx(1, abs=0.001)
