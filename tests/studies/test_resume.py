import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import heursmith
from heursmith import InputError

PLUGIN = Path(__file__).parents[1] / "released/815e023/inputs/plugins/custom_operator.py"
POSIX = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


def outcome(study):
    return study.design, study.runs, study.conclusion, study.finished


def command(settings, folder):
    flags = [
        word
        for key, value in settings.items()
        if key != "problem"
        for word in (f"--{key}", value[0] if key == "baselines" else value)
    ]
    return list(
        map(
            str,
            [
                sys.executable,
                "-m",
                "heursmith",
                "design",
                "tsp",
                *flags,
                "--out",
                folder,
                "--resume",
            ],
        )
    )


@pytest.mark.parametrize("at", [1, 150, 330, 390])
def test_ctrl_c_in_any_phase_saves_and_resumes_to_the_same_end(settings, tmp_path, at):
    calls = iter(range(1, 9999))

    def press(share, note):
        if next(calls) == at:
            raise KeyboardInterrupt

    whole = heursmith.design(**settings, out=tmp_path / "whole")
    at = min(at, whole.runs)
    with pytest.raises(heursmith.Interrupted) as stop:
        heursmith.design(**settings, out=tmp_path / "run", progress=press)
    partial = stop.value.result
    assert (partial.finished, len(partial.results), partial.solver.exists()) == (False, at, at > 1)
    resumed = heursmith.design(out=tmp_path / "run", resume=True)
    assert outcome(resumed) == outcome(whole)
    assert len(resumed.results) == whole.runs


STALLING = """
import json, sys, heursmith, heursmith.studies.store

def stall(share, note):
    if f" {sys.argv[2]} " in note:
        print(flush=True)
        input()

heursmith.studies.store.COMMIT_SECONDS = 0
heursmith.design(**json.loads(sys.argv[1]), progress=stall)
"""


@POSIX
def test_kill_9_twice_and_a_second_writer(settings, tmp_path):
    whole = heursmith.design(**settings, out=tmp_path / "whole")
    settings = settings | {"out": tmp_path / "run", "resume": True}
    for at in (50, 150):
        line = [sys.executable, "-c", STALLING, json.dumps(settings, default=str), str(at)]
        with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            assert process.stdout.readline()
            with pytest.raises(InputError, match="another process"):
                heursmith.design(**settings)
            process.kill()
            assert process.wait() == -signal.SIGKILL
        assert len(heursmith.Study(settings["out"]).results) == at
    assert outcome(heursmith.design(**settings)) == outcome(whole)


@POSIX
def test_a_full_disk_is_reported_and_loses_nothing(settings, tmp_path):
    import resource

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))

    whole = heursmith.design(**settings, out=tmp_path / "whole")
    process = subprocess.run(
        command(settings, tmp_path / "run"),
        preexec_fn=limit_file_size,
        capture_output=True,
        text=True,
    )
    assert (process.returncode, "Traceback" in process.stderr) == (2, False)
    assert "is the disk full" in process.stderr
    assert outcome(heursmith.design(out=tmp_path / "run", resume=True)) == outcome(whole)


def test_a_larger_budget_goes_on_like_a_study_that_always_had_it(settings, tmp_path):
    first = heursmith.design(**settings | {"runs": 1000}, out=tmp_path / "run").results
    extended = heursmith.design(runs=1200, out=tmp_path / "run", resume=True)
    whole = heursmith.design(**settings | {"runs": 1200}, out=tmp_path / "whole")
    assert outcome(extended) == outcome(whole)
    assert len(extended.results) - len(first) < 500


def test_changes_are_refused_by_name(settings, tmp_path):
    settings = settings | {"runs": 30, "out": tmp_path / "run", "resume": True}
    heursmith.design(**settings)
    for change, name in [
        ({"seed": 1}, "seed"),
        ({"work": 0.002}, "work"),
        ({"size": 31}, "train instances"),
        ({"runs": 20}, "runs .from 30 down to 20"),
        ({"search": {"brood": 2}}, "search"),
    ]:
        with pytest.raises(InputError, match=f"these changed: {name}"):
            heursmith.design(**settings | change)
    settings["grammar"].write_text("<s> ::= annealing(swap)")
    with pytest.raises(InputError, match="these changed: grammar"):
        heursmith.design(**settings)


@pytest.mark.parametrize("given", ["stored", "flag", "config", "flag and config's folder"])
def test_a_changed_plugin_is_refused_before_it_runs(
    settings, write, tmp_path, command, forget_plugins, monkeypatch, given
):
    # A text that this process has loaded before would keep its first path.
    plugin, mark = write(f"{PLUGIN.read_text('utf-8')}# {given}\n", "own.py"), tmp_path / "it ran"
    heursmith.load_plugin(plugin)
    heursmith.design(**settings | {"runs": 10}, out=tmp_path / "study")
    # As in a new process.
    monkeypatch.setattr("heursmith.plugins.loading.PLUGINS", [])
    write(f"{plugin.read_text()}\nopen({str(mark)!r}, 'w').close()\n", "own.py")
    flags = {
        "stored": ["--out", tmp_path / "study"],
        "flag": ["--plugin", plugin, "--out", tmp_path / "study"],
        "config": ["--config", write('out = "study"\nplugins = ["own.py"]', "a.toml")],
    }.get(given, [f"--plugin={plugin}", "--config", write('out = "study"', "b.toml")])
    status, _, errors = command("design", "--resume", *flags)
    assert (status, "these changed: plugins" in errors, mark.exists()) == (2, True, False)
