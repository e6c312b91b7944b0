import json
import os
from pathlib import Path

import pytest

from heursmith.evaluators.irace.scenario import ScenarioTarget

LOGGING = '#!/bin/sh\n(IFS="|"; echo "$*") >> calls\n'
INSTANCES = 'trainInstancesDir = ""\ntrainInstancesFile = "instances.txt"\n'


@pytest.fixture
def scenario(tmp_path, monkeypatch):
    """Writes one into the current folder. Its runner logs its arguments, and then runs `body`."""
    if os.name != "posix":
        pytest.skip("the runners are shell scripts")
    monkeypatch.chdir(tmp_path)

    def scenario(options="", parameters='x "--x " i (1, 99)', body="echo $6", **files):
        files = {"parameters": parameters, "instances": "a\nb\nc\n"} | files
        for name, text in (files | {"scenario": INSTANCES + options}).items():
            Path(f"{name}.txt").write_text(text)
        Path("target-runner").write_text(f"{LOGGING}{body}\n")
        Path("target-runner").chmod(0o755)
        return "scenario.txt"

    return scenario


@pytest.fixture
def target(scenario):
    return lambda *arguments, **files: ScenarioTarget(scenario(*arguments, **files), None)


@pytest.fixture
def calls():
    """The arguments of each call that was logged in a folder."""
    return lambda folder=".": [
        line.split("|") for line in Path(folder, "calls").read_text().splitlines()
    ]


@pytest.fixture
def tune(command):
    """Gives a study's outcome, and what it said meanwhile."""

    def tune(file, *more, out="run"):
        status, printed, said = command("design", "--irace", file, "--out", out, "--json", *more)
        assert status == 0, said
        return json.loads(printed), said

    return tune
