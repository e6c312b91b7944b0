import contextlib
import signal
import sqlite3
import subprocess
import sys
import time

import pytest

import heursmith
from heursmith import InputError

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


def stored_runs(folder):
    with (
        contextlib.suppress(sqlite3.Error),
        contextlib.closing(sqlite3.connect(f"file:{folder}/run.sqlite?mode=ro", uri=True)) as store,
    ):
        return store.execute("SELECT count(*) FROM runs").fetchone()[0]
    return 0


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


@POSIX
def test_kill_9_twice_and_a_second_writer(settings, tmp_path):
    settings, folder = settings | {"runs": 1500, "work": 0.002}, tmp_path / "run"
    whole = heursmith.design(**settings, out=tmp_path / "whole")
    for _ in range(2):
        before = stored_runs(folder)
        with subprocess.Popen([*command(settings, folder), "--workers", "1"]) as process:
            while stored_runs(folder) <= before and process.poll() is None:
                time.sleep(0.02)
            with pytest.raises(InputError, match="another process"):
                heursmith.design(**settings, out=folder, resume=True)
            process.kill()
        assert process.returncode == -signal.SIGKILL
    assert outcome(heursmith.design(**settings, out=folder, resume=True)) == outcome(whole)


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
