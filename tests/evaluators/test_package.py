import ast
import json
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import heursmith
from heursmith.evaluators.export.package import Package
from heursmith.evaluators.export.recording import usual_instance
from heursmith.evaluators.language.sources import load_design
from heursmith.plugin import problem
from heursmith.plugins.table import find_problem
from heursmith.problems.problem import PROBLEMS
from heursmith.studies.history import history_of

ROOT = Path(__file__).parents[2]
ALONE = """
import sys
sys.modules.update(dict.fromkeys(["heursmith", "lark", "deap", "pandas", "scipy", "rich"]))
"""
AS_COMMAND = "import runpy; runpy.run_module(sys.argv.pop(1), run_name='__main__')"
OWN_TEST = "import unittest; unittest.main(None, argv=['', 'discover', 'tests'])"
# In plain Python and without a generator, it is exported without compiling anything.
PLAIN = """{}
from heursmith.plugin import problem


@problem("plain", python=True, size=len)
def plain(hours, order):
    return sum(place * hours[job] for place, job in enumerate(order))
"""

pytestmark = pytest.mark.usefixtures("forget_plugins")


def alone(folder, code, *arguments):
    """Runs code beside a package, where only numpy and numba can be imported."""
    command = [sys.executable, "-B", "-c", ALONE + code, *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def files_in(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


def lines_to_review(folder, users=""):
    files = files_in(folder).items()
    return sum(
        text.count(b"\n") for name, text in files if "_runtime" not in name and name != users
    )


def unrecorded(folder, name="tsp", design="sge"):
    found = find_problem(name)
    Package(found, load_design(found, design), folder).write("", {})
    return folder


def test_a_package_returns_what_solve_returns_and_passes_its_own_test(command, tmp_path, write):
    folder = tmp_path / "my-tours"
    status, output, _ = command("export", "tsp", "--design", "alg2", "--package", folder)
    assert (status, "python -m my_tours" in output) == (0, True)
    project = tomllib.loads((folder / "pyproject.toml").read_text())["project"]
    assert project["name"] == "my-tours"
    assert [re.match(r"\w+", own)[0] for own in project["dependencies"]] == ["numba", "numpy"]
    file = write(find_problem("tsp").instance_text(heursmith.generate("tsp", size=50)))
    done = alone(folder, AS_COMMAND, "my_tours", file, "--seed", 3, "--work", 0.01, "--json")
    expected = heursmith.solve("tsp", file, "alg2", seed=3, work=0.01).as_dict()
    assert json.loads(done.stdout) | {"seconds": 0} == expected | {"seconds": 0}
    assert alone(folder, OWN_TEST).stderr.endswith("\nOK\n")
    algorithm = folder / "my_tours/algorithm.py"
    algorithm.write_text(re.sub(r"(?m)(_POPULATION = )\d+", r"\g<1>7", algorithm.read_text()))
    assert "FAILED (failures=1)" in alone(folder, OWN_TEST).stderr


def test_a_package_runs_the_plugin_as_it_was_written(tmp_path):
    plugin = ROOT / "examples/max_cut.py"
    heursmith.load_plugin(plugin)
    folder = heursmith.export("max-cut", "generic", package=tmp_path / "cuts")
    assert (folder / "cuts/max_cut.py").read_bytes() == plugin.read_bytes()
    assert lines_to_review(folder, "cuts/max_cut.py") <= 600
    assert alone(folder, OWN_TEST).stderr.endswith("\nOK\n")


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_default_design_leaves_little_to_review_and_no_name_undefined(tmp_path, name):
    folder = unrecorded(tmp_path / "own", name, "default")
    # The recorded instance and its results have up to 102 lines.
    assert lines_to_review(folder) <= 600 - 102
    lint = [sys.executable, "-m", "ruff", "check", "--isolated", "--no-cache", "--select", "F"]
    result = subprocess.run([*lint, folder], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


def test_the_algorithm_has_each_number_by_name(tmp_path):
    stage = "stage(annealing(swap, accept=metropolis(temperature={})), share=0.5)"
    design = f"sequence([{stage.format('geometric(0.3, 0.01)')}, {stage.format(0.25)}])"
    text = (unrecorded(tmp_path / "own", design=design) / "own/algorithm.py").read_text()
    for line in ("TEMPERATURE_FIRST = 0.3  # ", "METROPOLIS_TEMPERATURE = 0.25", "STAGE_2_SHARE"):
        assert f"\n{line}" in text
    tree = ast.parse(text)
    assert "procedure Annealing" in ast.get_docstring(tree)
    assert not [n for n in ast.walk(tree.body[-1]) if isinstance(getattr(n, "value", 0), float)]


def test_the_readme_tells_of_the_study_whose_winner_it_is(tmp_path, settings):
    study = heursmith.design(**settings, workers=1, out=tmp_path / "run")
    best = tmp_path / "run/best.design"
    folder = heursmith.export("tsp", best, package=tmp_path / "own")
    readme = " ".join((folder / "README.md").read_text().split())
    assert study.conclusion in readme and f"{study.runs} solver runs (work 0.001 each)" in readme
    assert f"| annealing(swap) | {study.verdict.gain[0]:.2f}% |" in readme
    assert (
        "How it was made: It is the winner"
        in heursmith.export("tsp", best, tmp_path / "a.py").read_text()
    )
    best.write_text("annealing(swap, sweeps=3)")
    history = history_of(find_problem("tsp"), best, load_design(find_problem("tsp"), best))
    assert "not the winner" in history.markdown and study.conclusion not in history.markdown


@pytest.mark.parametrize("release", ["815e023", "b8073f3"])
def test_the_history_of_a_released_study_is_read(tmp_path, release):
    folder = shutil.copytree(
        ROOT / "tests/released" / release / "stored/finished", tmp_path / "run"
    )
    found, best = find_problem(heursmith.Study(folder).settings["problem"]), folder / "best.design"
    assert history_of(found, best, load_design(found, best)).test.startswith("The winner")


def test_a_designs_comment_stays_text_in_the_readme(write):
    found, file = find_problem("tsp"), write("# <img src=x> [a](b)\nannealing(swap)", "a.design")
    assert (
        r"&lt;img src=x&gt; \[a\](b)" in history_of(found, file, load_design(found, file)).markdown
    )


def test_a_given_instance_is_recorded_and_a_long_one_is_compressed(tmp_path, write):
    file = write(find_problem("tsp").instance_text(heursmith.generate("tsp", size=120)), "a.tsp")
    folder = heursmith.export("tsp", "alg2", package=tmp_path / "own", record=file)
    run = json.loads((folder / "tests/recorded.jsonl").read_text())
    assert heursmith.check("tsp", folder / "tests/instances/a.tsp.gz", run["result"]) > 0


def test_an_export_replaces_only_what_an_export_wrote(tmp_path):
    folder = unrecorded(tmp_path / "own", design="ils-eax")
    (folder / "LICENSE").write_text("ours")
    fresh = files_in(unrecorded(tmp_path / "fresh/own"))
    assert files_in(unrecorded(folder)) == fresh | {"LICENSE": b"ours"}
    (folder / "README.md").write_text("ours")
    before = files_in(folder)
    with pytest.raises(heursmith.InputError, match=r"README\.md.*overwritten"):
        unrecorded(folder, design="alg2")
    assert files_in(folder) == before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--package", "2fast"], "cannot be imported"),
        (["--package", "class"], "cannot be imported"),
        (["--package", "json"], "is taken"),
        (["--package", "numpy"], "is taken"),
        (["--package", "taken"], "this is a file"),
        (["--package", "own", "--out", "solver.py"], "single file"),
        (["--package", "own", "--arrays"], "single file"),
        (["--package", "own", "--record", "missing.tsp"], "missing.tsp"),
        (["--record", "taken"], "only a package"),
    ],
)
def test_bad_wishes_are_refused_and_nothing_is_written(
    command, tmp_path, monkeypatch, arguments, cause
):
    monkeypatch.chdir(tmp_path)
    Path("taken").write_text("ours")
    status, _, error = command("export", "tsp", "--design", "alg2", *arguments)
    assert (status, cause in error, files_in(tmp_path)) == (2, True, {"taken": b"ours"})


def test_the_modules_that_a_plugin_imports_go_with_it(tmp_path, write, monkeypatch, capsys):
    (tmp_path / "own_tariffs").mkdir()
    write("from . import night\n", "own_tariffs/__init__.py")
    write("from heursmith.plugin import Floats\nRATE = 3\n", "own_tariffs/night.py")
    monkeypatch.syspath_prepend(tmp_path)
    imports = "import heursmith\nimport own_tariffs.night\nfrom heursmith import solve"
    heursmith.load_plugin(write(PLAIN.format(imports), "algorithm.py"))
    folder = heursmith.export("plain", package=tmp_path / "own")
    error = capsys.readouterr().err
    assert "give --record FILE" in error and "cannot be imported" not in error
    code = (
        "import own.own_algorithm as a; print(a.own_tariffs.night.RATE, sys.modules['heursmith'])"
    )
    assert alone(folder, code).stdout == "3 None\n"


def test_a_file_that_the_plugin_reads_is_missed_at_once(tmp_path, write, capsys):
    write("3", "rate.txt")
    reading = "import pathlib\nRATE = pathlib.Path(__file__).with_name('rate.txt').read_text()"
    heursmith.load_plugin(write(PLAIN.format(reading), "rates.py"))
    heursmith.export("plain", package=tmp_path / "own")
    assert re.search(r"cannot be imported: .*rate\.txt", capsys.readouterr().err)


def test_what_a_script_declares_becomes_a_module(tmp_path):
    @problem("loose", python=True, size=len)
    def loose(hours, order):
        return hours[order[0]]

    folder = heursmith.export(loose, package=tmp_path / "own")
    assert alone(folder, "import own.declared as d; print(d.loose([4, 5], [1, 0]))").stdout == "5\n"


def test_without_a_generator_the_first_file_that_is_an_instance_is_recorded(write):
    heursmith.load_plugin(write(PLAIN.format(""), "plain.py"))
    files = [write("[4, 2", "cut.json"), write("[4, 2, 6]", "whole.json")]
    assert usual_instance(find_problem("plain"), files) == ("whole.json", b"[4, 2, 6]")
