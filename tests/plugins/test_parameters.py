"""Files that hold several instances, and instances that take parameters."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import heursmith

EXAMPLES = Path(__file__).parents[2] / "examples"
TRIANGLE = "p edge 4 4\ne 1 2\ne 2 3\no 3 1\ne 1 3\ne 3 4"
SACKS = "2\n2 1 0\n6 5\n3 2\n4\n2 1 0\n1 9\n3 2\n5"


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
