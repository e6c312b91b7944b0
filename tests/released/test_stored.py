"""What the releases wrote still opens whole. `record.py` says how it was made."""

import contextlib
import json
import sqlite3
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from released.releases import HERE, RELEASES, entries, stored

import heursmith

pytestmark = pytest.mark.usefixtures("copy")
# A problem that a script declares is known only to that script, which resumes its own study.
STUDIES = [(release, name) for release, name in entries("studies") if name != "in-a-script"]
# A finished study is resumed as it is, or with more runs.
MORE_RUNS = {"finished": [0, 60], "with-plugin": [50], "rules": [200]}
TABLES = {"designs": "designs", "instances": "instances", "results": "runs", "elites": "elites"}


def assert_holds_released_rows(release, study, attribute):
    """Further rows and columns are welcome."""
    path = HERE / release / "stored" / study.folder.name / "run.sqlite"
    address = f"{path.as_uri()}?immutable=1"
    with contextlib.closing(sqlite3.connect(address, uri=True)) as record:
        rows = pd.read_sql(f"SELECT * FROM {TABLES[attribute]} ORDER BY id", record, index_col="id")
    # That study was stopped in its first generation.
    assert len(rows) or (study.folder.name, attribute) == ("interrupted-rules", "elites")
    now = getattr(study, attribute).loc[rows.index, rows.columns]
    assert now.astype(object).where(now.notna(), None).to_dict() == (
        rows.astype(object).where(rows.notna(), None).to_dict()
    )


@pytest.mark.parametrize(("release", "name"), entries("studies"))
def test_a_study_opens_whole(release, name):
    study = heursmith.Study(f"stored/{name}")
    released = json.loads(Path("stored/studies.json").read_text("utf-8"))[name]
    for key in ("design", "runs", "finished"):
        assert getattr(study, key) == released[key]
    assert (study.time_factor or {}).items() >= (released.get("time_factor") or {}).items()
    assert study.conclusion == released["conclusion"] or not study.finished
    assert study.settings.items() >= released["settings"].items()
    assert study.verdict[list(released["verdict"])].to_dict("list") == released["verdict"]
    assert study.solver == study.folder / "solver.py"
    for attribute in TABLES:
        assert_holds_released_rows(release, study, attribute)


@pytest.mark.parametrize(("release", "name"), STUDIES)
def test_a_study_gets_its_report_and_a_new_ablation(command, name):
    folder = Path("stored", name)
    plugin = [f"--plugin={file}" for file in heursmith.Study(folder).settings["plugins"]]
    record = (folder / "run.sqlite").read_bytes()
    status, _, errors = command("report", folder, "--runs", 8, "--workers", 1, *plugin)
    assert status == 0, errors
    assert "Nothing new could be measured" not in (folder / "report.html").read_text("utf-8")
    assert list(folder.glob("tables/*.csv")) and list(folder.glob("tables/*.tex"))
    assert (folder / "run.sqlite").read_bytes() == record


@pytest.mark.parametrize(
    ("release", "name", "runs"),
    [(release, name, runs) for release, name in STUDIES for runs in MORE_RUNS.get(name, [0])],
)
def test_a_study_resumes_and_keeps_its_record(command, release, name, runs):
    """The search need not repeat its old course: it goes on in an epoch of its own."""
    folder = Path("stored", name)
    before = heursmith.Study(folder)
    count, unfinished = len(before.results), not before.finished
    more = ["--runs", before.settings["runs"] + runs] if runs else []
    status, output, errors = command("design", "--resume", "--out", folder, *more, "--json")
    assert status == 0, errors
    assert json.loads(output).keys() >= stored(release, "study").keys()
    study = heursmith.Study(folder)
    assert study.finished and study.design in set(study.designs.text)
    assert all((folder / file).is_file() for file in ("best.design", "solver.py", "report.html"))
    for attribute in ("designs", "instances", "results"):
        assert_holds_released_rows(release, study, attribute)
    assert study.results.failure.isna().all()
    assert study.settings["method"] == before.settings["method"]
    if runs or unfinished:
        assert len(study.results) > count
        assert study.results.epoch[count:].min() > study.results.epoch[:count].max()


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize("name", ["finished", "killed"])
def test_the_designs_of_a_study_still_solve(name):
    instance = heursmith.read("tsp", "stored/results/tsp.tsp")
    folder = Path("stored", name)
    for design in [*heursmith.Study(folder).designs.text, *folder.glob("best.design")]:
        result = heursmith.solve("tsp", instance, design, iterations=1)
        assert heursmith.check("tsp", instance, result) == result.objective


@pytest.mark.parametrize(("release", "problem", "kind", "fingerprint"), entries("generated"))
def test_generated_instances_are_those_that_stored_studies_met(problem, kind, fingerprint):
    assert heursmith.generate(problem, kind=kind, size=12, seed=1000).fingerprint == fingerprint


@pytest.mark.parametrize(("release", "problem", "file", "layout", "fingerprint"), entries("tables"))
def test_a_file_reads_the_same_in_its_layout(problem, file, layout, fingerprint):
    instance = heursmith.read(problem, f"inputs/tables/{file}", layout=layout)
    assert instance.fingerprint == fingerprint


@pytest.mark.parametrize(("release", "problem", "file", "fingerprint"), entries("results"))
def test_an_instance_reads_the_same_and_its_result_checks(release, problem, file, fingerprint):
    instance = heursmith.read(problem, f"stored/results/{file}")
    assert instance.fingerprint == fingerprint
    objective = heursmith.check(problem, instance, f"stored/results/{problem}.json")
    assert objective == pytest.approx(stored(release, f"results/{problem}")["objective"])


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.parametrize(
    ("problem", "instance", "solution", "plugin"),
    [
        ("tsp", "stored/results/tsp.tsp", "tsp.tour", None),
        ("weighted-completion", "inputs/jobs.txt", "weighted-completion.json", "jobs"),
        ("targets", "inputs/targets.txt", "targets.json", "targets"),
    ],
)
def test_a_solution_file_checks(command, release, problem, instance, solution, plugin):
    flags = ["--json", *[f"--plugin=inputs/plugins/{plugin}.py"] * bool(plugin)]
    status, output, _ = command("check", problem, instance, f"stored/results/{solution}", *flags)
    verdict = json.loads(output)
    assert status == 0 and verdict["feasible"] and "gap" in verdict
    assert verdict["objective"] == pytest.approx(stored(release, f"results/{problem}")["objective"])


@pytest.mark.parametrize("release", RELEASES)
def test_a_comparison_keeps_its_tables_and_columns(release):
    designs = ["sge", "alg2", "ea(population=2)"]
    now = heursmith.compare("tsp", "stored/test", designs, seeds=2, iterations=2).as_dict()
    assert now.keys() >= stored(release, "comparison").keys()
    for name in ("summary", "by_instance", "wilcoxon", "t_tests", "results"):
        assert now[name][0].keys() >= stored(release, "comparison")[name][0].keys()


@pytest.mark.parametrize("release", RELEASES)
def test_a_scenario_s_configurations_mean_the_same_designs(release):
    grammar = heursmith.Grammar("stored/irace/space.bnf")
    for values, design in stored(release, "configurations"):
        assert grammar.configure(values) == design


@pytest.mark.parametrize("release", RELEASES)
def test_a_scenario_s_target_runner_runs(release):
    values, design = next(
        pair for pair in stored(release, "configurations") if "long_leg" in pair[1]
    )
    instance = Path("stored/irace/instances.txt").read_text("utf-8").splitlines()[0]

    def runner(*arguments):
        switches = [f"--{name}={value}" for name, value in values.items()]
        line = [sys.executable, "target-runner", *arguments, *switches]
        return subprocess.check_output(line, cwd="stored/irace", text=True).strip()

    assert runner() == design
    assert float(runner("1", "1", "7", instance)) > 0
