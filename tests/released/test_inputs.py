"""Programs, plugins, grammars and commands written against the releases still work."""

import json
import runpy
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from released.releases import HERE, RELEASES, entries, stored

import heursmith

pytestmark = pytest.mark.usefixtures("copy")
PROGRAMS = [
    (r, path.name) for r in RELEASES for path in sorted(HERE.glob(f"{r}/inputs/programs/*.py"))
]


@pytest.mark.parametrize(("release", "name"), PROGRAMS)
def test_a_program_runs(name):
    runpy.run_path(f"inputs/programs/{name}", run_name="__main__")


@pytest.mark.parametrize("release", RELEASES)
def test_the_documented_commands_run(command):
    for line in Path("inputs/commands.txt").read_text("utf-8").splitlines():
        if not line.startswith("#"):
            status, output, errors = command(*shlex.split(line))
            assert status == 0, (line, output, errors)


@pytest.mark.parametrize("release", RELEASES)
def test_genomes_map_to_the_same_texts(release):
    for file, options, pairs in stored(release, "genomes"):
        grammar = heursmith.Grammar(f"inputs/grammars/{file}", **options)
        assert [[genome, grammar.map(genome)] for genome, _ in pairs] == pairs, (file, options)


@pytest.mark.parametrize(("release", "problem"), entries("examples"))
def test_an_example_gives_the_same_costs_and_its_designs_run(release, problem, command):
    example = stored(release, "examples")[problem]
    heursmith.load_plugin(example["file"])
    instance, result = heursmith.generate(problem, size=6, seed=1), example["result"]
    assert instance.fingerprint == example["fingerprint"]
    assert heursmith.check(problem, instance, result) == pytest.approx(result["objective"])
    listing = json.loads(command("components", problem, "--json")[1])
    assert set(example["designs"]) <= set(listing["designs"][problem])
    # This compares deltas, states and segments with the objective, and runs the named designs.
    assert heursmith.check_problem(problem, [instance], samples=0) == []
    assert heursmith.solve(problem, instance, result["design"], work=0.0005).feasible
    grammar = f"stored/grammars/{problem}.bnf"
    status, findings, _ = command("grammar", "check", grammar, "--problem", problem)
    assert status == 0, findings


@pytest.mark.parametrize("release", ["815e023"])
def test_a_plugin_s_operator_runs_in_its_grammar():
    heursmith.load_plugin("inputs/plugins/custom_operator.py")
    texts = heursmith.Grammar("inputs/grammars/custom.bnf").sample(30)
    design = next(text for text in texts if "long_leg" in text)
    assert heursmith.solve("tsp", "stored/results/tsp.tsp", design, iterations=3).objective > 0


@pytest.mark.parametrize("release", ["815e023"])
def test_a_stored_design_with_a_plugin_exports_to_a_module_with_the_released_interface():
    heursmith.load_plugin("inputs/plugins/jobs.py")
    heursmith.export("weighted-completion", "stored/with-plugin/best.design", out="solver.py")
    flags = ["--iterations", "2", "--seed", "1", "--json", "--out", "best.json"]
    printed = subprocess.check_output([sys.executable, "solver.py", "inputs/jobs.txt", *flags])
    objective = heursmith.check("weighted-completion", "inputs/jobs.txt", "best.json")
    assert json.loads(printed)["objective"] == objective
    program = (
        "import solver\n"
        "for budget in ({'time': 0.01}, {'work': 0.0002}):\n"
        "    result = solver.solve('inputs/jobs.txt', seed=1, **budget)\n"
        "    assert result.objective > 0 and len(result.solution['order']) == 6"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
