"""The parts that make a default general: scale, named constraints, shared time, and conflicts."""

import json
import runpy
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
KINDS = Path(__file__).with_name("general_kinds.py")
TRIANGLE = "p edge 4 4\ne 1 2\ne 2 3\no 3 1\ne 1 3\ne 3 4"
SACKS = "2\n2 1 0\n6 5\n3 2\n4\n2 1 0\n1 9\n3 2\n5"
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


def test_a_file_may_hold_several_instances(known, write):
    file = write(SACKS, "sacks.txt")
    results = [heursmith.solve(known("knapsack"), file, pick=n, work=0.001) for n in (1, "sacks:2")]
    assert [(r.instance, r.objective) for r in results] == [("sacks:1", 6), ("sacks:2", 10)]
    with pytest.raises(heursmith.InputError, match="holds 2 instances; choose with --instance"):
        heursmith.read("knapsack", file)


def test_parameters_reach_the_reader_from_every_command(known, command, write, tmp_path):
    file, plugin = write(TRIANGLE), ["--plugin", EXAMPLES / "colouring.py"]
    for colours, conflicts in ((1, 4), (2, 1), (3, 0)):
        words = ["colouring", file, *plugin, "--set", f"colours={colours}", "--json"]
        output = command("solve", *words, "--work", 0.001)[1]
        assert json.loads(output)["objective"] == conflicts
        assert command("check", *words[:2], write(output, "r.json"), *words[2:])[0] == 0
    assert command("compare", *words, "--design", "generic", "--work", 0.001)[0] == 0
    assert command("check-problem", *words, "--samples", 0)[0] == 0
    study = ["--train", *words[1:], "--work", 1e-4, "--runs", 40, "--out", tmp_path / "run"]
    assert command("design", "colouring", *study)[0] == 0
    assert command("design", "--out", tmp_path / "run", "--resume", "--runs", 60)[0] == 0
    script = [sys.executable, tmp_path / "run/solver.py", file, "--work", "0.001", "--json"]
    assert json.loads(subprocess.check_output([*script, "--set", "colours=1"]))["objective"] == 4


def test_a_parameter_may_take_the_place_of_a_number_in_the_data(known, write):
    file = write("n;4\nm;1\ntmax;10.0\n0;0;0\n3;4;7\n9;9;50\n6;0;0")
    result = heursmith.solve(known("orienteering"), file, parameters={"limit": 99}, work=0.002)
    assert result.objective == 57


@pytest.mark.parametrize(
    ("problem", "words", "cause"),
    [
        ("colouring", [], "needs its colours; give it with --set colours=..."),
        ("colouring", ["--set", "colors=3"], "no parameter 'colors'; did you mean"),
        ("colouring", ["--set", "colours"], "--set takes NAME=VALUE"),
        ("colouring", ["--set", "colours=2.5"], "colours must be 0-dimensional, fit int64"),
        ("colouring", ["--set", "colours=0"], "from 1 to 10,000,000"),
        ("colouring", ["--set", "colours=2", "--set", "colours=3"], "once for a name"),
        ("tsp", ["--set", "colours=2"], "have no parameters"),
    ],
)
def test_wrong_parameters_are_refused(command, write, problem, words, cause):
    plugin = ["--plugin", EXAMPLES / "colouring.py"]
    status, _, errors = command("solve", problem, write(TRIANGLE), *plugin, *words)
    assert status == 2 and cause in errors


@pytest.mark.parametrize("name", ["rostering", "project", "vrptw", "knapsack"])
def test_an_exported_solver_gives_the_same_result(known, tmp_path, name):
    instance, solver = heursmith.generate(known(name), size=8), tmp_path / "exported.py"
    heursmith.export(name, "generic", solver)
    data = {key: np.asarray(value).tolist() for key, value in instance.fields.items()}
    code = f"import exported; print(exported.solve({data}, work=0.002).solution)"
    output = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert output == f"{heursmith.solve(name, instance, 'generic', work=0.002).solution}\n"


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("timetable", "return cells[0] * column", "return cells[0] * 9", "add up to"),
        ("timetable", "return total, load, variety", "return total, load", "load, variety"),
        (
            "picks",
            "weight * factors[1], volume",
            "weight * factors[1], 2 * volume",
            "delta of flip",
        ),
        ("squares", "    sum_change(me.data", "    square_change(me.data", "update for raise_row"),
        ("chores", "(element // 2, element)", "(element, element)", "goes round in a circle"),
        ("chores", "(element // 2, element)", "(element, 99)", "pairs of elements"),
        ("picks", "[:, None] > 0", "[:, None] > 1", r"no choice for \[0\]"),
        ("picks", "[:, None] > 0", "[:1, None] > 0", "an array of shape"),
        ("picks", "            bits[item] = 0", "            bits[item] = 2", "neither 0 nor 1"),
    ],
)
def test_faults_in_the_new_declarations_are_found(write, name, old, new, cause):
    text = KINDS.read_text()
    if name == "timetable" and "column" in old:
        text = text.replace("cost, _, alike = period(board, column, grid[:, column])", TRUE_PERIOD)
    assert text.count(old) == 1
    with pytest.raises(heursmith.InputError, match=cause):
        # As a script, so that only what the check reaches is compiled.
        runpy.run_path(str(write(text.replace(old, new), "plugin.py")))
        raise heursmith.InputError(heursmith.check_problem(name, samples=0)[0])


TRUE_PERIOD = "cost, alike = 1.0 * grid[0, column], period(board, column, grid[:, column])[2]"


@pytest.mark.parametrize(
    ("name", "dropped", "advice"),
    [
        ("qap", ['@cost.delta("swap")\n'], '@cost.delta("'),
        ("max-cut", ['@cut.update("flip")\n'], '@cut.update("flip")'),
        ("rostering", ["@penalty.row_cost\n", "@penalty.count_cost\n"], "@penalty.row_cost"),
        (
            "cvrp",
            ["@length.segment(Stretch)\n", "@length.join\n", "@length.segment_cost\n"],
            "@length.list_cost",
        ),
    ],
)
def test_a_profile_advises_the_function_that_is_missing(known, write, name, dropped, advice):
    instance = heursmith.generate(known(name), size=30)
    assert (
        heursmith.solve(name, instance, "generic", work=0.01, profile=True).profile["advice"] == []
    )
    text = (EXAMPLES / f"{name.replace('-', '_')}.py").read_text()
    for line in dropped:
        text = text.replace(line, "")
    heursmith.load_plugin(write(text, "plugin.py"))
    result = heursmith.solve(name, instance.fields, "generic", work=0.01, profile=True)
    assert result.profile["advice"][0].startswith(advice)


def test_the_command_shows_a_profile(command, write):
    words = [write(SACKS), "--instance", 1, "--work", 0.001, "--profile"]
    output = command("solve", "knapsack", *words, "--plugin", EXAMPLES / "knapsack.py")[1]
    assert "Time by move: " in output and "No further function would buy much." in output
    assert (
        "declared with @problem"
        in command("solve", "tsp", write("0 0\n1 1\n2 5\n7 1\n9 9"), "--profile")[2]
    )


NAMESAKES = """
from heursmith.plugin import move, ruin, value


@value("thermostat")
def warm(me, progress, stagnation, success):
    return 0.5


@value("oscillation")
def wavy(me, progress, stagnation, success):
    return 2.0


@ruin("conflicts", problem=cost)
def first_job(me, agents, chosen):
    chosen[0] = 0
"""
OWN_MOVE = """

@move("{0}", problem=cost)
def own_{0}(me, agents, job):
    agents[job] = 0


@own_{0}.count
def count_{0}(me, agents):
    return len(agents)
"""


def test_a_plugin_whose_operators_have_the_names_of_ours_still_works(write):
    text = (EXAMPLES / "assignment.py").read_text() + NAMESAKES
    heursmith.load_plugin(write(text + OWN_MOVE.format("mix") + OWN_MOVE.format("chain"), "p.py"))
    assert heursmith.check_problem("assignment", samples=30) == []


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


def test_two_plugins_may_have_states_of_the_same_name(write):
    text = Path(__file__).with_name("kinds.py").read_text().partition("@path.distance")[0]
    results = []
    for number in range(2):
        heursmith.load_plugin(write(f"{text}# {number}\n", f"plugin{number}.py"))
        results.append(heursmith.solve("path", heursmith.generate("path", size=6), work=0.001))
    assert results[0].solution == results[1].solution


def test_a_report_can_watch_a_thermostat(known):
    found, instance = find_problem(known("qap")), heursmith.generate("qap", size=15)
    _, trace = trace_run(found, load_design(found, "generic"), instance, 0, Budget(work=0.02))
    assert [series["names"][0].partition("(")[0] for series in trace["rates"]] == ["thermostat"]
