"""Against a real scheduler and workers, which these tests start on the loopback address."""

import contextlib
import json
import subprocess
import sys
import time
from pathlib import Path

import pytest

import heursmith

distributed = pytest.importorskip("distributed")
DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, and the processes: the scheduler, then two workers."""
    with contextlib.ExitStack() as stack:

        def start(*arguments):
            process = stack.enter_context(
                subprocess.Popen([*DASK, *map(str, arguments), *LOOPBACK], cwd=tmp_path)
            )
            stack.callback(process.kill)
            return process

        file = tmp_path / "scheduler.json"
        processes = [start("scheduler", "--port", 0, "--scheduler-file", file)]
        while not (file.exists() and file.read_text().endswith("}")):
            assert processes[0].poll() is None
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        processes += [start("worker", address, "--nthreads", 1, "--no-nanny") for _ in range(2)]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes


def test_dask_gives_the_winner_of_threads_even_when_a_worker_is_killed(cluster, settings, tmp_path):
    address, processes = cluster

    def kill_one(share, note):
        if share > 0.3:
            processes[1].kill()

    local = heursmith.design(**settings, out=tmp_path / "local")
    remote = heursmith.design(
        **settings, scheduler=address, progress=kill_one, out=tmp_path / "remote"
    )
    assert processes[1].poll() is not None
    assert (remote.design, remote.runs, remote.conclusion) == (
        local.design,
        local.runs,
        local.conclusion,
    )
    assert sorted(remote.results.objective) == sorted(local.results.objective)

    options = {
        "instances": heursmith.generate("tsp", size=30),
        "designs": ["annealing"],
        "work": 0.001,
    }
    with distributed.Client(address) as client:
        through_client = heursmith.compare("tsp", scheduler=client, **options)
        assert client.status == "running"
    assert through_client.summary.equals(heursmith.compare("tsp", **options).summary)


def test_a_plugin_travels_to_the_workers(cluster, write):
    plugin = Path(__file__).parents[2] / "examples" / "custom_operator.py"
    instance = write("x,y\n0,0\n5,9\n3,1\n8,8\n9,0\n")
    arguments = [
        sys.executable,
        "-m",
        "heursmith",
        "compare",
        "tsp",
        instance,
        "--plugin",
        plugin,
        "--csv",
    ]
    arguments += ["--design", "ea(mutation=long_leg)", "--work", "0.001", "--table", "summary"]
    assert subprocess.check_output(
        [*arguments, "--scheduler", cluster[0]]
    ) == subprocess.check_output(arguments)


def test_a_scheduler_that_is_gone_is_a_clear_error(cluster, settings, tmp_path, monkeypatch):
    address, processes = cluster

    def kill_scheduler(share, note):
        if share > 0.1:
            processes[0].kill()

    monkeypatch.setattr("heursmith.evaluators.running.cluster.CONNECT_SECONDS", 2)
    with pytest.raises(heursmith.InputError, match="scheduler was lost"):
        heursmith.design(
            **settings, scheduler=address, progress=kill_scheduler, out=tmp_path / "run"
        )
    assert len(heursmith.Study(tmp_path / "run").results) >= 40
    with pytest.raises(heursmith.InputError, match="cannot reach"):
        heursmith.design(out=tmp_path / "run", resume=True, scheduler=address)
