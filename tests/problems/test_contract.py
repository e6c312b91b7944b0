"""What every problem must offer."""

import json
import pickle
import subprocess
import sys

import pytest

import heursmith
from heursmith.cli.app import run
from heursmith.plugins.table import find_problem
from heursmith.problems.problem import PROBLEMS

KINDS = [(name, kind) for name in PROBLEMS for kind in find_problem(name).kinds]


@pytest.mark.parametrize(("name", "kind"), KINDS)
def test_a_generated_instance_survives_its_file_and_pickling(name, kind, write):
    instance = heursmith.generate(name, size=7, kind=kind, seed=1)
    text = find_problem(name).instance_text(instance)
    for content in (
        text,
        text.replace("\n", "\r\n\r\n").encode("utf-16"),
        f"# a note\n{text.strip()}",
    ):
        assert heursmith.read(name, write(content)).fingerprint == instance.fingerprint
    assert heursmith.generate(name, size=7, kind=kind, seed=2).fingerprint != instance.fingerprint
    solved = heursmith.solve(name, instance, work=0.001)
    assert (
        heursmith.solve(name, pickle.loads(pickle.dumps(instance)), work=0.001).solution
        == solved.solution
    )


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_file_that_is_cut_short_is_refused(name, write):
    text = find_problem(name).instance_text(heursmith.generate(name, size=7))
    for share in (0, 0.3, 0.6):
        with pytest.raises(heursmith.InputError, match=r"input\.txt"):
            heursmith.read(name, write(text[: int(share * len(text))]))


@pytest.mark.parametrize("name", PROBLEMS)
def test_solve_writes_every_format_and_a_picture(name, write, tmp_path):
    problem = find_problem(name)
    file = write(problem.instance_text(heursmith.generate(name, size=5)))
    for suffix in (*problem.specification.formats, ".json"):
        out, picture = tmp_path / f"solution{suffix}", tmp_path / "picture.svg"
        assert (
            run(
                [
                    "solve",
                    name,
                    str(file),
                    "--work",
                    "0.001",
                    "--out",
                    str(out),
                    "--plot",
                    str(picture),
                ]
            )
            == 0
        )
        assert out.stat().st_size
    assert picture.read_text().count("<path") > 5
    result = json.loads(out.read_text())
    assert heursmith.check(name, file, out) == result["objective"]
    for wrong in ({"objective": result["objective"] + 1}, {"solution": {}}):
        with pytest.raises(heursmith.InfeasibleError):
            heursmith.check(name, file, result | wrong)


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_study_runs_on_the_shipped_grammar(name, tmp_path):
    study = heursmith.design(name, size=4, work=0.0005, runs=150, out=tmp_path)
    assert study.results.failure.isna().all()
    assert len(study.verdict) == len(find_problem(name).baselines)


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("tsp", "gr137.tsp"),
        ("jobshop", "orb07.txt"),
        ("flexible-jobshop", "mk01-zero-based.txt"),
        ("flexible-jobshop", "DAFJS10.txt"),
        ("print-shop", "lops20.json"),
        ("tmdsp", "sy_tight_j50_m10_p050_01.dat.bz2"),
        ("tmdsp", "fu_rare_j00175_m01262_p672.dat.bz2"),
        ("flowshop", "tfs041.txt"),
        ("common-server", "example12.json"),
    ],
)
def test_the_independent_judge_agrees(data, write, name, file):
    result = write(json.dumps(heursmith.solve(name, data / name / file, work=0.05).as_dict()))
    judge = [sys.executable, data.parent / "check_solution.py", name, data / name / file, result]
    assert subprocess.run(judge).returncode == 0
