import math
import subprocess
import sys

import numpy as np
import pytest

import heursmith
from heursmith.components.core.clock import Alarm
from heursmith.evaluators.language.sources import load_design
from heursmith.evaluators.running.executor import Threads
from heursmith.evaluators.running.jobs import Job
from heursmith.evaluators.running.runtime import Budget, Run
from heursmith.plugins.table import find_problem


def solved(**options):
    return heursmith.solve("tsp", heursmith.generate("tsp", size=60), "alg2", **options)


def test_a_seed_and_work_repeat_exactly():
    first, again, other = (solved(work=0.004, seed=seed)._replace(seconds=0) for seed in (1, 1, 2))
    assert first == again
    assert (first.solution, first.work) != (other.solution, other.work)


def test_each_kind_of_budget_ends_the_run():
    assert solved(work=0.01).work == pytest.approx(0.01, rel=0.01)
    assert solved(iterations=7).iterations == 7
    assert solved(time=0.05).seconds >= 0.05
    assert len(solved(work=1e-9).solution["tour"]) == 60


@pytest.mark.parametrize(
    "options",
    [{"time": 0}, {"work": math.nan}, {"iterations": 1.5}, {"time": 1, "work": 1}, {"seed": -1}],
)
def test_bad_budgets_and_seeds_are_refused(options):
    with pytest.raises(heursmith.InputError):
        solved(**options)


def test_fractional_points_are_not_rounded():
    angles = np.random.default_rng(0).permutation(12) * np.pi / 6
    result = heursmith.solve("tsp", np.c_[np.cos(angles), np.sin(angles)] / 10, iterations=20)
    assert result.objective == pytest.approx(2.4 * math.sin(math.pi / 12))


def test_a_population_too_large_for_the_instance_is_refused():
    instance = heursmith.generate("tsp", size=20_000)
    with pytest.raises(heursmith.InputError, match="smaller population"):
        heursmith.solve("tsp", instance, "ea(population=100000)")


def test_threads_give_what_solve_gives_and_survive_a_broken_design():
    problem = find_problem("tsp")
    text = load_design(problem, "alg2").text
    threads = Threads(problem, [heursmith.generate("tsp", size=60)], Budget(work=0.004), 3)
    outcomes = dict(threads.run([Job("ox", 0, 0), *(Job(text, 0, seed) for seed in range(6))]))
    threads.close()
    assert "must be a search" in outcomes.pop(Job("ox", 0, 0)).failure
    for job, outcome in outcomes.items():
        alone = solved(work=0.004, seed=job.seed)
        assert (outcome.objective, outcome.work) == (alone.objective, alone.work)


TWO_FACED = """
from typing import NamedTuple

import numpy as np

from heursmith.plugin import Floats, problem


class Weights(NamedTuple):
    weights: Floats


def read(text):
    return Weights(np.array(text.split(), float))


@problem("two-faced", data=Weights, read=read, size=lambda data: len(data.weights))
def cost(data, order):
    # Compiled, a negative power of a whole number is 0.
    return data.weights[order[0]] + 10 ** -len(order)
"""


def test_an_objective_that_differs_when_compiled_is_an_error_wherever_it_runs(write, tmp_path):
    plugin, instance = write(TWO_FACED, "two_faced.py"), write("1000 2000 3000")
    solver, design = tmp_path / "solver.py", "annealing(swap)"

    def run(*line):
        return subprocess.run([sys.executable, *map(str, line)], capture_output=True, text=True)

    ours = ["-m", "heursmith", "--plugin", plugin]
    assert run(*ours, "export", "two-faced", "--design", design, "--out", solver).returncode == 0
    for line in (
        [*ours, "solve", "two-faced", instance, "--design", design],
        [solver, instance],
    ):
        done = run(*line, "--work", 0.001)
        assert (done.returncode, "Traceback" in done.stderr) == (2, False)
        assert done.stdout == "input: read 3 elements\n"
        assert "for 1000.0, but the validator finds 1000.001," in done.stderr


def finished_run(instance):
    problem, budget = find_problem("tsp"), Budget(work=0.002)
    loaded = problem.specification.load(instance)
    search = load_design(problem, "annealing(swap)").search(budget, loaded.size)
    run = Run(problem.specification, search, loaded, 0, budget, Alarm())
    run.go()
    return run


def lopsided_table():
    """Scaled to its largest distance, all the others round to 0."""
    table = np.random.default_rng(0).random((9, 9)) / 100
    table[0, 1] = 2e9
    return table + table.T


POINTS = np.random.default_rng(0).random((40, 2))


@pytest.mark.parametrize(
    ("instance", "error"), [((POINTS * 1e9).round(), 1), (POINTS * 1e-7, 999), (POINTS * 1e9, 999)]
)
def test_other_units_are_no_difference_but_a_wrong_cost_in_them_is(instance, error):
    run = finished_run(instance)
    assert run.result("", 0).objective > 0
    run.search.model.cost += error
    with pytest.raises(heursmith.InputError, match="the validator finds"):
        run.result("", 0)


def test_distances_that_scaling_rounds_away_are_no_difference():
    assert 0 < finished_run(lopsided_table()).result("", 0).objective < 1


def test_the_rounding_that_is_allowed_grows_with_the_changes_that_a_run_made():
    run = finished_run(POINTS)
    run.search.model.cost *= 1 + 1e-7
    with pytest.raises(heursmith.InputError, match="the validator finds"):
        run.result("", 0)
    run.search.model.change_count = 10**9
    assert run.result("", 0).objective > 0


def test_a_run_that_is_stopped_at_once_agrees_with_the_validator():
    problem, alarm = find_problem("tsp"), Alarm()
    alarm.elapsed = 1.0
    for name in ("alg2", "annealing(swap)", "tabu(swap)"):
        search = load_design(problem, name).search(Budget(work=9), 40)
        instance = problem.specification.load(POINTS)
        run = Run(problem.specification, search, instance, 0, Budget(work=9), alarm)
        run.go()
        assert run.result(name, 0).iterations == 0
