import ast
import json
import re
import subprocess
import sys
import textwrap
import tomllib
from importlib.metadata import version
from pathlib import Path

import pytest
from support import SQUARE

import heursmith
from heursmith.evaluators.export.bundle import Bundle
from heursmith.evaluators.export.gathering import specification_home
from heursmith.evaluators.export.solver import solver_source
from heursmith.evaluators.language.pseudocode import pseudocode
from heursmith.evaluators.language.sources import load_design
from heursmith.grammars.shipped import named_designs
from heursmith.plugins.table import find_problem
from heursmith.problems.problem import PROBLEMS

EXAMPLES = Path(__file__).parents[2] / "examples"
# Runs a solver where only numpy and numba can be imported. The module is loaded from its path
# and never registered, which is the hardest case for numba's cache.
AS_MODULE = """
import importlib.util, json, sys
sys.modules.update(dict.fromkeys(["heursmith", "lark", "deap", "pandas", "scipy", "rich"]))
spec = importlib.util.spec_from_file_location("any_name", sys.argv[1])
solver = importlib.util.module_from_spec(spec)
spec.loader.exec_module(solver)
with solver.compile_notice():
    print(json.dumps(solver.solve(json.loads(sys.argv[2]), seed=3, work=0.01).as_dict()))
"""


def python(*arguments):
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, text=True)


def test_a_solver_returns_what_solve_returns_as_a_command_and_as_a_module(tmp_path, write):
    instance = heursmith.generate("tsp", size=50)
    file = write(find_problem("tsp").instance_text(instance))
    solver = heursmith.export("tsp", "alg2", tmp_path / "solver.py")
    expected = heursmith.solve("tsp", file, "alg2", seed=3, work=0.01).as_dict()
    command = python(
        solver, file, "--seed", 3, "--work", 0.01, "--json", "--out", tmp_path / "a.tour"
    )
    module = python("-c", AS_MODULE, solver, instance.data.tolist())
    for process in (command, module):
        assert process.returncode == 0, process.stderr
        result = json.loads(process.stdout)
        assert result | {"seconds": 0, "instance": ""} == expected | {"seconds": 0, "instance": ""}
    assert module.stderr == "", "the second process should find the kernels in the cache"
    assert heursmith.check("tsp", file, tmp_path / "a.tour") == expected["objective"]
    bad = python(solver, write(SQUARE.replace("30 0", "30 x"), "bad.tsp"))
    assert (bad.returncode, "bad.tsp:8" in bad.stderr, "Traceback" in bad.stderr) == (
        2,
        True,
        False,
    )


@pytest.mark.parametrize(
    ("unit", "amount", "size", "chosen"),
    [
        ("work", 0.002, 50, 0),
        ("work", 0.003, 50, 1),
        ("work", 0.002, 51, 1),
        ("iterations", 1, 50, 1),
    ],
)
def test_solve_and_a_solver_choose_alike_by_budget(tmp_path, write, unit, amount, size, chosen):
    searches = "annealing(swap)", "ea(mutation=shift)"
    design = "by_budget({}, {}, up_to=0.002, largest=50)".format(*searches)
    file = write(find_problem("tsp").instance_text(heursmith.generate("tsp", size=size)))
    solver = heursmith.export("tsp", design, tmp_path / "solver.py")
    expected = heursmith.solve("tsp", file, searches[chosen], **{unit: amount}).solution
    assert heursmith.solve("tsp", file, design, **{unit: amount}).solution == expected
    exported = python(solver, file, f"--{unit}", amount, "--json")
    assert json.loads(exported.stdout)["solution"] == expected


def test_a_choice_by_budget_cannot_be_nested():
    with pytest.raises(heursmith.InputError, match="by_budget is of kind choice"):
        load_design(find_problem("tsp"), "ils(double_bridge, improve=by_budget(ea, de))")


def test_a_solver_holds_only_what_its_design_uses(tmp_path):
    source = heursmith.export("tsp", "sge", tmp_path / "solver.py").read_text()
    classes = {node.name for node in ast.parse(source).body if isinstance(node, ast.ClassDef)}
    assert {"OrderCrossover", "Shift"} <= classes
    assert not {"PartiallyMatched", "Inversion", "Adaptive", "Registry", "Checker"} & classes
    assert "21282" not in source, "no solver sees an optimum"


@pytest.mark.parametrize(("name", "design"), [(p, d) for p in PROBLEMS for d in named_designs(p)])
def test_every_named_design_exports_a_module_that_stands_alone(name, design):
    problem = find_problem(name)
    source = solver_source(problem, load_design(problem, design), "a test")
    tree = ast.parse(source)
    imported = {n.module for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)}
    imported |= {n.names[0].name for n in ast.walk(tree) if isinstance(n, ast.Import)}
    libraries = {name.split(".")[0] for name in imported} - sys.stdlib_module_names
    assert libraries - {"openpyxl"} == {"llvmlite", "numba", "numpy"}
    assert "\nimport openpyxl" not in source, "only a workbook needs it"
    lint = [sys.executable, "-m", "ruff", "check", "--isolated", "--select", "F", "-"]
    result = subprocess.run(lint, input=source, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize("name", PROBLEMS)
def test_any_components_of_a_problem_can_share_one_module(name):
    problem = find_problem(name)
    roots = [(component.__module__, component.__name__) for component in problem.registry]
    roots += [specification_home(problem), ("heursmith.evaluators.export.script", "run_script")]
    assert {name for _, name in roots} <= set(Bundle(roots).owners)


def test_users_text_stays_text():
    problem = find_problem("tsp")
    design = load_design(problem, "sge")
    plain, nasty = (
        solver_source(problem, design, o) for o in ("x", '"""\nraise x\r\\N{\x00\u2028y')
    )
    assert ast.dump(ast.parse(nasty)) == ast.dump(ast.parse(plain))


def test_a_solver_holds_no_method_that_its_design_cannot_reach(tmp_path):
    descent, tabu = (
        heursmith.export("tsp", design, tmp_path / "solver.py").read_text()
        for design in ("local_search(two_opt)", "tabu(two_opt)")
    )
    for name in ("class TabuList", "def is_tabu", "def make_tabu"):
        assert (name in descent, name in tabu) == (False, True)
    assert "class Population" not in descent and "print-shop" not in descent


def test_a_solver_opens_with_its_algorithm_true_contents_and_pinned_dependencies(tmp_path):
    source = heursmith.export("tsp", "ils-eax", tmp_path / "solver.py").read_text()
    top, lines = ast.get_docstring(ast.parse(source)), ["", *source.split("\n")]
    problem = find_problem("tsp")
    assert textwrap.indent(pseudocode(problem, load_design(problem, "ils-eax")), "    ") in top
    entries = re.findall(r"line +(\d+) +(Part \d|\w+)", top)
    assert {"Part 4", "LinKernighan"} <= {label for _, label in entries}
    assert all(label in lines[int(number)] for number, label in entries)
    block = re.search(r"(?ms)^# /// script\n(.*?)^# ///$", source)[1]
    metadata = tomllib.loads(re.sub(r"(?m)^# ", "", block))
    assert f"numba=={version('numba')}" in metadata["dependencies"]


def test_a_solver_takes_workers_a_target_and_an_earlier_solution(tmp_path, write):
    file = write(find_problem("tsp").instance_text(heursmith.generate("tsp", size=50)))
    solver = heursmith.export("tsp", "alg2", tmp_path / "solver.py")
    earlier = heursmith.solve("tsp", file, "alg2", iterations=1)
    wishes = {"workers": 2, "target": 0.9 * earlier.objective, "work": 0.05}
    expected = heursmith.solve("tsp", file, "alg2", start_from=earlier, **wishes)
    flags = [word for key, value in wishes.items() for word in (f"--{key}", value)]
    done = python(
        solver, file, "--from", write(json.dumps(earlier.as_dict()), "a.json"), *flags, "--json"
    )
    assert json.loads(done.stdout) | {"seconds": 0} == expected.as_dict() | {"seconds": 0}


@pytest.mark.parametrize("name", [*PROBLEMS, "flowshop:tardiness", "tmdsp:single-task"])
def test_a_solver_for_arrays_holds_no_reader(name):
    problem = find_problem(name)
    source = solver_source(problem, load_design(problem, "default"), "a test", arrays=True)
    assert not re.search("argparse|openpyxl|class Sheet|def parse_tsplib", source)
    lint = [sys.executable, "-m", "ruff", "check", "--isolated", "--select", "F", "-"]
    assert subprocess.run(lint, input=source, text=True).returncode == 0


def test_a_solver_for_arrays_returns_what_solve_returns(tmp_path):
    points = heursmith.generate("tsp", size=50).data.tolist()
    solver = heursmith.export("tsp", "alg2", tmp_path / "solver.py", arrays=True)
    code = AS_MODULE.replace("solver.compile_notice()", "solver.located_errors()")
    result = json.loads(python("-c", code, solver, points).stdout)
    assert result["solution"] == heursmith.solve("tsp", points, "alg2", seed=3, work=0.01).solution


BARE = """
from typing import NamedTuple
from heursmith.plugin import *

class Tasks(NamedTuple):
    hours: Floats

@problem("bare", data=Tasks, size=lambda tasks: len(tasks.hours), python=True{})
def first(tasks, order):
    return tasks.hours[order[0]]
"""


def defined_in(source):
    return set(re.findall(r"(?m)^(?:class|def) (\w+)", source))


def test_a_solver_holds_nothing_that_only_other_kinds_of_problem_use(
    tmp_path, write, forget_plugins
):
    heursmith.load_plugin(EXAMPLES / "max_cut.py")
    heursmith.load_plugin(write(BARE.format(""), "bare.py"))
    tsp, cut, bare = (
        defined_in(heursmith.export(name, out=tmp_path / "solver.py").read_text())
        for name in ("tsp", "max-cut", "bare")
    )
    own = {"Judge", "PythonJudge", "SheetTables", "fields_in", "evaluating_ahead", "problem"}
    others = {"CompiledJudge", "Frames", "ListView", "AmountView", "hypervolume", "mean_interval"}
    assert own <= bare and not others & bare
    assert not (own | others) & tsp and (own | others) & cut == {"problem"}


def test_an_operator_for_a_shipped_problem_brings_no_users_problem_along(tmp_path, forget_plugins):
    heursmith.load_plugin(EXAMPLES / "custom_operator.py")
    source = heursmith.export("tsp", "ea(mutation=long_leg)", tmp_path / "solver.py").read_text()
    assert not {"Assembly", "load_instances_of", "appraisal"} & defined_in(source)


def test_the_contents_say_where_the_users_code_is(tmp_path, write, forget_plugins):
    heursmith.load_plugin(write(BARE.format(", read=float"), "my tasks.py"))
    solver = heursmith.export("bare", out=tmp_path / "solver.py")
    lines = ["", *solver.read_text().split("\n")]
    places = {label: int(n) for n, label in re.findall(r"line +(\d+) +(.*)", "\n".join(lines[:30]))}
    [title] = (label for label in places if label.endswith("Your own code, from my_tasks.py"))
    assert title in lines[places[title]]
    assert lines[places["first, which is `bare`"]] == "def first(tasks, order):"
    code = "import pandas, runpy, sys; runpy.run_path(sys.argv[1])['solve'](pandas.DataFrame())"
    assert "InputError: this solver reads no tables" in python("-c", code, solver).stderr
