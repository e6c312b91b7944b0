"""Studies of a user's own program. The programs are shell scripts, which start fast."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import heursmith
from heursmith.components.core.clock import Alarm
from heursmith.evaluators.running.jobs import Job, perform
from heursmith.evaluators.running.runtime import Budget
from heursmith.evaluators.targets.command import CommandTarget
from heursmith.evaluators.targets.target import Capping, Reply, Target, TargetInstance
from heursmith.studies.target_phase import TargetPhase

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the programs are shell scripts")


@pytest.fixture
def program(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def program(text):
        write(f"#!/bin/sh\n{text}\n", "solver").chmod(0o755)
        return "./solver"

    return program


def reply(command, design="x", instance="i", cost=None, limit=60, statuses=(0,)):
    target = CommandTarget(command, ".", cost, statuses)
    return target.call(design, TargetInstance(instance, 1), 7, limit, Alarm())


def is_alive(pid):
    stat = Path(f"/proc/{pid}/stat")
    deadline = time.monotonic() + 10
    while time.monotonic() < deadline:
        try:
            os.kill(pid, 0)
            if stat.exists() and stat.read_text().split()[2] == "Z":
                return False
        except (ProcessLookupError, FileNotFoundError):
            return False
        time.sleep(0.01)
    return True


def test_arguments_reach_the_program_as_they_are(program):
    solver = program('for word; do echo "$word"; done > words; cat "$1" > file; echo 1')
    design, instance = "-a 'b c' $(touch x) {seed}", "my file; touch x"
    reply(
        f"{solver} {{design_file}} {{design...}} -d={{design}} {{instance}} {{{{{{seed}}}}}}",
        design,
        instance,
    )
    words = ["-a", "b c", "$(touch", "x)", "{seed}", f"-d={design}", instance, "{7}"]
    assert Path("words").read_text().splitlines()[1:] == words
    assert Path("file").read_text() == design + "\n"
    assert not Path("x").exists()


@pytest.mark.parametrize(
    ("script", "keywords", "expected"),
    [
        ("echo step 1; echo ' -2.5e1 '; echo", {}, -25),
        ("echo best 9 at 1; echo best 4 at 2; echo bye", {"cost": r"best (\S+)"}, 4),
        ("echo 3; exit 10", {"statuses": (10, 20)}, 3),
        (
            "echo 3; echo oops >&2; exit 10",
            {},
            "exited with 10 (if that is no fault, list it in --statuses); stderr: oops",
        ),
        (
            "echo best 4 at 2",
            {},
            "its last line is not one number; say where the cost is with --cost",
        ),
        ("echo 1; kill -SEGV $$", {}, "killed by a signal (Segmentation fault"),
        ("printf '\\377'", {"cost": r"best (\S+)"}, "has no number that fits"),
    ],
)
def test_the_cost_is_read_or_the_failure_told(program, script, keywords, expected):
    found = reply(f"{program(script)} {{design}}", **keywords)
    assert expected in found.failure if isinstance(expected, str) else found.cost == expected


@pytest.mark.parametrize("ending", ["wait", "echo 1"])
def test_the_whole_process_group_ends_with_the_run(program, ending):
    found = reply(program(f"sleep 600 & echo $! > pid; {ending}") + " {design}", limit=1)
    assert found.cut == (ending == "wait")
    assert not is_alive(int(Path("pid").read_text()))


@pytest.mark.parametrize(
    ("template", "cause"),
    [("./none {design}", "cannot run this"), ("./solver", "needs a place"), ("a {sed}", "seed")],
)
def test_a_faulty_command_is_refused(program, command, template, cause):
    program("echo 1")
    status, _, error = command("design", "--command", template, "--grammar", "<d> ::= 1..9")
    assert (status, cause in error) == (2, True)


def test_crashes_are_recorded_and_rank_last(program, command, write):
    solver = program('[ $2 -gt 14 ] && echo "too wide" >&2 && exit 1\necho $((20 - $2 + $4 % 2))')
    files = [write(name, name).name for name in ("a.in", "b.in", "c.out")]
    template, grammar = f"{solver} {{design...}} {{instance}} {{seed}}", "<d> ::= --width 1..20"
    arguments = ["--train", "*.in", "--test", files[2], "--runs", 150, "--initial", " --width 3"]
    status, output, _ = command(
        "design", "--command", template, "--grammar", grammar, *arguments, "--json"
    )
    outcome, study = json.loads(output), heursmith.Study("run")
    assert (status, outcome["design"]) == (0, "--width 14")
    assert outcome["command"] == "./solver --width 14 '{instance}' '{seed}'"
    assert set(study.results.failure.dropna()) == {"it exited with 1; stderr: too wide"}
    assert study.instances.name.tolist() == files
    assert outcome["verdict"][0]["beaten"]


def test_a_program_without_a_seed_meets_each_instance_once(program, tmp_path):
    solver = program('echo "$1 $2" >> log; echo $(($1 * $2))')
    settings = {"grammar": "<d> ::= 1..9", "train": ["2", "3"], "runs": 500}
    assert heursmith.design(command=[solver, "{design}", "{instance}"], **settings).design == "1"
    calls = Path("log").read_text().splitlines()
    assert len(calls) == len(set(calls)) <= 18


def test_ctrl_c_leaves_no_child_and_loses_no_finished_run(program):
    solver = program(
        "[ $(wc -l < log) -ge 9 ] && echo $$ >> pids && exec sleep 600\necho >> log; echo $1"
    )
    Path("log").touch()
    arguments = ["--command", f"{solver} {{design}} {{seed}}", "--grammar", "<d> ::= 1..999"]
    # A shell's background jobs inherit an ignored SIGINT, which a terminal's do not.
    start = (
        "import signal; from heursmith.cli.app import main; "
        "signal.signal(signal.SIGINT, signal.default_int_handler); main()"
    )
    study = subprocess.Popen([sys.executable, "-c", start, "design", *arguments, "--workers", "1"])
    while not (Path("pids").exists() and Path("pids").read_text()):
        assert study.poll() is None
        time.sleep(0.02)
    study.send_signal(signal.SIGINT)
    assert study.wait() == 130
    assert not any(is_alive(int(pid)) for pid in Path("pids").read_text().split())
    assert len(heursmith.Study("run").results) == 9


class Timed(Target):
    """A design is its running time."""

    timeout, capping = 100.0, Capping(penalty=10, least=0.5)

    def call(self, design, instance, seed, limit, alarm):
        return Reply(float(design), min(float(design), limit), cut=float(design) > limit)


def test_a_challenger_is_cut_once_it_is_behind_the_elites():
    target, limits = Timed(), []

    def run(name, jobs, *_):
        limits.extend(100 * job.share for job in jobs)
        return [(job, perform(target, job, None, Budget(), Alarm())) for job in jobs]

    phase = TargetPhase("search", SimpleNamespace(run=run), target, [0], 0)
    phase.elite_keys = lambda: ["4", "5", "9"]
    dict(phase.run([(key, trial) for key in phase.elite_keys() for trial in (0, 1)]))
    assert dict(phase.run([("50", 0), ("2", 0)])) == {("50", 0): pytest.approx(11), ("2", 0): 2}
    # Its lead of 3 carries over; and a trial that no elite has met has no bound.
    assert dict(phase.run([("2", 1), ("500", 2)]))["500", 2] == 1000
    assert limits == pytest.approx([100] * 6 + [5.5, 5.5, 8.5, 100])
    assert perform(target, Job("7", 0, 1, 0.05), None, Budget(), Alarm()).work == 5
