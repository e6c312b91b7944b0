"""Commands finish and write their files, whatever becomes of what they print."""

import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import SQUARE

import heursmith

HEURSMITH = ["-m", "heursmith"]


def python(*arguments, encoding="utf-8", **streams):
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        env=os.environ | {"PYTHONIOENCODING": encoding, "PYTHONUNBUFFERED": "1"},
        **({"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams),
    )


@pytest.fixture
def city(write):
    return write(SQUARE.replace("square", "Łódź"), "city.tsp")


@pytest.fixture
def closed_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    yield writing
    os.close(writing)


@pytest.fixture(params=["command", "exported"])
def solve(request, city, tmp_path):
    if request.param == "exported":
        return [heursmith.export("tsp", "sge", tmp_path / "solver.py"), city, "--iterations", 1]
    return [*HEURSMITH, "solve", "tsp", city, "--design", "sge", "--iterations", 1]


def test_a_name_that_the_encoding_lacks_is_escaped(solve, tmp_path):
    process = python(*solve, "--out", tmp_path / "a.json", encoding="cp1252")
    assert (process.returncode, process.stdout[:15]) == (0, b"\\u0141\xf3d\\u017a:")
    assert json.loads((tmp_path / "a.json").read_text())["instance"] == "Łódź"
    assert json.loads(python(*solve, "--json", encoding="ascii").stdout)["instance"] == "Łódź"


def test_a_closed_pipe_does_not_lose_the_result(solve, city, tmp_path, closed_pipe):
    process = python(*solve, "--out", tmp_path / "a.tour", stdout=closed_pipe)
    assert (process.returncode, b"Error" in process.stderr) == (141, False)
    assert heursmith.check("tsp", city, tmp_path / "a.tour") > 0


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_output_is_an_error_after_the_result_is_written(solve, tmp_path):
    with Path("/dev/full").open("wb") as full:
        process = python(*solve, "--out", tmp_path / "a.tour", stdout=full)
    assert (process.returncode, b"error: cannot print" in process.stderr) == (2, True)
    assert (tmp_path / "a.tour").exists()


def test_a_result_that_cannot_be_written_is_still_printed(command, city):
    status, out, _ = command("solve", "tsp", city, "--iterations", 1, "--out", city / "a.json")
    assert (status, "objective" in out) == (2, True)


def test_all_instances_are_generated_into_a_closed_pipe(tmp_path, closed_pipe):
    python(*HEURSMITH, "generate", "tsp", "--count", 3, "--out", tmp_path, stdout=closed_pipe)
    assert len(list(tmp_path.iterdir())) == 3


def test_tables_survive_the_encoding_and_closed_progress(city, closed_pipe):
    compare = [*HEURSMITH, "compare", "tsp", city, "--design", "sge", "--design", "alg2"]
    process = python(*compare, "--iterations", 1, encoding="ascii", stderr=closed_pipe)
    assert (process.returncode, b"\\u0141\\xf3d\\u017a" in process.stdout) == (0, True)


def test_grammars_are_printed_in_any_encoding(write):
    file = write("<ł> ::= é | ź")
    for name in ("stats", "sample", "diagram"):
        process = python(*HEURSMITH, "grammar", name, file, encoding="cp1252")
        assert process.returncode == 0, process.stderr
    assert {"é", "ź"} <= set(ElementTree.fromstring(process.stdout).itertext())
