import math

import numpy as np
import pytest

import heursmith
from heursmith.evaluators.language.sources import load_design
from heursmith.evaluators.running.executor import Threads
from heursmith.evaluators.running.jobs import Job
from heursmith.evaluators.running.runtime import Budget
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
    assert solved(time=0.05).iterations > 0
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
