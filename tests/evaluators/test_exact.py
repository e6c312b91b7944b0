import json
import sys

import pytest

import heursmith
from heursmith.evaluators.running import exact
from heursmith.plugins.table import find_problem
from heursmith.problems.problem import PROBLEMS

# Seconds that no run reaches: a proof ends the search, however slow the machine is.
NO_LIMIT = 1e7
SMALL = {"print-shop": 2, "tmdsp": 6, "tmdsp:single-task": 6, "common-server": 6}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("name", [name for name in PROBLEMS if find_problem(name).exact])
def test_the_proved_optimum_is_what_the_default_design_finds(name, seed, monkeypatch):
    kind = "tight" if name.startswith("tmdsp") else None
    instance = heursmith.generate(name, size=SMALL.get(name, 4), machines=3, kind=kind, seed=seed)
    # From a poor start, so that the model itself has to find the optimum.
    monkeypatch.setattr(exact, "MOST_HEURISTIC_SECONDS", 1e-9)
    proved = heursmith.solve(
        name, instance, "ea(population=2, sweeps=1)", exact=True, time=NO_LIMIT
    )
    assert (proved.optimal, proved.bound) == (True, proved.objective)
    assert heursmith.check(name, instance, proved) == proved.objective
    assert heursmith.solve(name, instance, work=0.1).objective == proved.objective


def test_a_short_limit_gives_a_solution_and_a_bound(command, tmp_path):
    file = tmp_path / "shop.txt"
    command("generate", "jobshop", "--size", 30, "--machines", 20, "--out", file)
    status, out, _ = command("solve", "jobshop", file, "--exact", "--time", 1e-6, "--json")
    result = json.loads(out)
    assert (status, result["optimal"]) == (0, result["bound"] == result["objective"])
    assert result["bound"] <= result["objective"]


def test_what_cannot_be_solved_exactly_says_why(monkeypatch):
    with pytest.raises(heursmith.InputError, match="no exact model"):
        heursmith.solve("tsp", heursmith.generate("tsp", size=5), exact=True)
    instance = heursmith.generate("jobshop", size=4)
    monkeypatch.setattr(exact, "MAX_MODEL_TERMS", 10)
    with pytest.raises(heursmith.InputError, match="above the limit"):
        heursmith.solve("jobshop", instance, exact=True, time=0.1)
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    with pytest.raises(heursmith.InputError, match=r"extra \[exact\]"):
        heursmith.solve("jobshop", instance, exact=True)
