"""Against a real scheduler and workers, which these tests start on the loopback address."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import time
import uuid
from pathlib import Path

import pytest
from notebooks import run_cells

import heursmith
from heursmith.evaluators.running.executor import new_executor
from heursmith.evaluators.running.jobs import Job
from heursmith.evaluators.running.runtime import Budget
from heursmith.plugins.table import find_problem
from heursmith.studies.budget import StudyBudget

distributed = pytest.importorskip("distributed")
DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
OTHER_CODE = """
from heursmith.evaluators.running import fingerprint

fingerprint.sources_digest = lambda root: "other"
"""
DYING = """
import os
from heursmith.evaluators.running import jobs, worker

worker.perform = lambda *run: os._exit(9) if "tabu" in run[1].design else jobs.perform(*run)
"""
DYING_ALWAYS = """
import os
from heursmith.problems.tsp.tour import Tour

Tour.__init__ = lambda *_: os._exit(9)
"""


class Scheduler:
    """It has no workers at first, and gives up on a task when one worker has died of it."""

    def __init__(self, stack, folder):
        self.stack, self.folder = stack, folder
        file = folder / "scheduler.json"
        self.process = self.start("scheduler", "--port", 0, "--scheduler-file", file)
        while not (file.exists() and file.read_text().endswith("}")):
            assert self.process.poll() is None
            time.sleep(0.1)
        self.address = json.loads(file.read_text())["address"]

    def start(self, *arguments):
        line = [*DASK, *map(str, arguments), *LOOPBACK]
        environment = os.environ | {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}
        process = self.stack.enter_context(subprocess.Popen(line, cwd=self.folder, env=environment))
        self.stack.callback(process.terminate if "--nanny" in arguments else process.kill)
        return process

    def add_worker(self, preload="", nanny=False):
        """Returns once it has joined."""
        script = self.folder / f"preload_{uuid.uuid4().hex}.py"
        script.write_text(preload)
        flags = ["--nthreads", 1, "--nanny" if nanny else "--no-nanny", "--preload", script]
        with distributed.Client(self.address, set_as_default=False) as client:
            known = client.nthreads().keys()
            process = self.start("worker", self.address, *flags)
            while client.nthreads().keys() <= known:
                assert process.poll() is None
                time.sleep(0.1)
        return process


@pytest.fixture
def scheduler(tmp_path):
    with contextlib.ExitStack() as stack:
        yield Scheduler(stack, tmp_path)


@pytest.fixture
def cluster(scheduler):
    """The scheduler's address, and the processes: the scheduler, then two workers."""
    return scheduler.address, [scheduler.process, scheduler.add_worker(), scheduler.add_worker()]


def test_dask_gives_the_winner_of_threads_even_when_a_worker_is_killed(cluster, settings, tmp_path):
    address, processes = cluster

    def kill_one(share, note):
        if share > 0.3:
            processes[1].kill()

    local = heursmith.design(**settings, out=tmp_path / "local")
    remote = heursmith.design(
        **settings, scheduler=address, progress=kill_one, out=tmp_path / "remote"
    )
    assert processes[1].wait() != 0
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


def test_a_function_and_a_command_run_on_the_workers(cluster, write, tmp_path):
    text = "def cost(x):\n    return abs(x - 7)\n"
    text += "def run(design, _, seed):\n    return cost(int(design))\n"
    targets = {"function": f"{write(text, 'own.py')}:run", "command": "echo {design}"}
    for (kind, target), best in zip(targets.items(), "71", strict=True):
        settings = {"grammar": "<d> ::= 1..9", "runs": 40, "out": tmp_path / kind, kind: target}
        assert heursmith.design(**settings, scheduler=cluster[0]).design == best


NOTEBOOK = (
    "import enum\nfrom typing import NamedTuple\nimport numpy as np\n"
    "from heursmith.plugin import Floats, problem\n",
    "class Row(NamedTuple):\n    values: Floats\n"
    "class Empty(Exception):\n    pass\n"
    "class Weight(enum.IntEnum):\n    heavy = 2\n",
    "def declare(factor):\n"
    "    @problem('row', data=Row, size=lambda row: len(row.values), encoding='bits')\n"
    "    def total(row, bits):\n"
    "        if not len(bits):\n"
    "            raise Empty('no bits')\n"
    "        return factor * Weight.heavy.value * np.sum((row.values * bits)[COUNTED])\n"
    "    return total\n"
    "total = declare(10)\n",
)


def test_a_notebooks_problem_travels_to_the_workers(scheduler, forget_plugins):
    scheduler.add_worker()
    scope = run_cells(*NOTEBOOK)
    for stop, objective in ((2, -20), (3, -100), (2, -20)):
        scope["COUNTED"] = slice(stop)
        data = scope["Row"]([3.0, -1.0, -4.0])
        options = {"work": 0.001, "scheduler": scheduler.address}
        comparison = heursmith.compare(scope["total"], [data], ["default"], **options)
        assert set(comparison.results.objective) == {objective}


def test_a_scheduler_that_is_gone_is_a_clear_error(cluster, settings, tmp_path, monkeypatch):
    address, processes = cluster

    def kill_scheduler(share, note):
        if share > 0.1:
            processes[0].kill()

    with pytest.raises(heursmith.InputError, match="scheduler was lost"):
        heursmith.design(
            **settings, scheduler=address, progress=kill_scheduler, out=tmp_path / "run"
        )
    assert len(heursmith.Study(tmp_path / "run").results) >= 40
    monkeypatch.setattr("heursmith.evaluators.running.cluster.CONNECT_SECONDS", 2)
    with pytest.raises(heursmith.InputError, match="cannot reach"):
        heursmith.design(out=tmp_path / "run", resume=True, scheduler=address)


def test_a_worker_with_other_code_is_refused_at_the_start(scheduler, settings, tmp_path):
    scheduler.add_worker(OTHER_CODE)
    with pytest.raises(heursmith.InputError, match="is refused, since it has other code"):
        heursmith.design(**settings, scheduler=scheduler.address, out=tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_a_worker_with_other_code_is_refused_when_it_joins_late(scheduler, settings, tmp_path):
    first = scheduler.add_worker()

    def replace_worker(share, note):
        if " 50 " in note:
            scheduler.add_worker(OTHER_CODE)
            first.kill()

    with pytest.raises(heursmith.InputError, match="is refused, since it has other code"):
        heursmith.design(
            **settings, scheduler=scheduler.address, progress=replace_worker, out=tmp_path / "run"
        )
    resumed = heursmith.design(out=tmp_path / "run", resume=True)
    whole = heursmith.design(**settings, out=tmp_path / "whole")
    assert sorted(resumed.results.objective) == sorted(whole.results.objective)


def outcomes_on(address, jobs):
    instances, budget = [heursmith.generate("tsp", size=30)], Budget(work=0.001)
    executor = new_executor(find_problem("tsp"), instances, budget, None, address)
    with contextlib.closing(executor):
        return dict(executor.run(jobs))


def test_a_design_that_kills_workers_fails_alone(scheduler):
    scheduler.add_worker(DYING, nanny=True)
    jobs = [Job("annealing(swap)", 0, seed) for seed in range(30)]
    killer = Job("tabu(swap)", 0, 0)
    outcomes = outcomes_on(scheduler.address, [*jobs[:5], killer, *jobs[5:]])
    assert "workers died" in outcomes.pop(killer).failure
    assert {job: outcome.objective for job, outcome in outcomes.items()} == {
        job: outcome.objective for job, outcome in outcomes_on(None, jobs).items()
    }


def test_workers_that_die_of_any_design_are_not_the_design_s_fault(scheduler):
    scheduler.add_worker(DYING_ALWAYS, nanny=True)
    with pytest.raises(heursmith.InputError, match="no fault of its design"):
        outcomes_on(scheduler.address, [Job("annealing(swap)", 0, 0)])


def test_without_workers_a_study_says_so_and_ends_in_its_time(
    scheduler, settings, tmp_path, capsys
):
    options = settings | {"runs": None, "time": 1, "scheduler": scheduler.address}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(StudyBudget, "seconds", property(lambda budget: budget.executor.waited))
        with pytest.raises(heursmith.InputError, match="had no workers"):
            heursmith.design(**options, out=tmp_path / "run")
    assert capsys.readouterr().err.count("has no workers") == 1


def test_a_study_that_loses_all_workers_ends_in_its_time_and_gets_that_time_back(
    scheduler, settings, tmp_path, monkeypatch
):
    worker = scheduler.add_worker()

    def kill(share, note):
        if " 150 " in note:
            worker.kill()

    clock = property(lambda budget: budget.runs / 200 + budget.executor.waited)
    monkeypatch.setattr(StudyBudget, "seconds", clock)
    options = settings | {"runs": None, "time": 4, "out": tmp_path / "run"}
    with pytest.raises(heursmith.InputError, match="had no workers"):
        heursmith.design(**options, scheduler=scheduler.address, progress=kill)
    stopped = heursmith.Study(tmp_path / "run")
    assert stopped.design and not stopped.finished
    assert "test" in set(heursmith.design(**options, resume=True).results.phase)


def test_without_workers_a_comparison_under_a_budget_of_time_ends(scheduler, monkeypatch):
    monkeypatch.setattr("heursmith.calls.comparing.LEAST_WAIT_SECONDS", 0)
    instance = heursmith.generate("tsp", size=9)
    with pytest.raises(heursmith.InputError, match="had no workers"):
        heursmith.compare("tsp", instance, ["ils"], time=0.1, scheduler=scheduler.address)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("command", ["design", "compare"])
def test_ctrl_c_ends_the_wait_for_workers(scheduler, write, tmp_path, command):
    instance = write("x,y\n0,0\n5,9\n3,1\n8,8\n9,0\n")
    flags = {"design": ["--train", instance], "compare": [instance, "--design", "ils"]}[command]
    with subprocess.Popen(
        [
            sys.executable,
            "-m",
            "heursmith",
            command,
            "tsp",
            *flags,
            "--scheduler",
            scheduler.address,
        ],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        # A shell makes its background jobs deaf to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any("has no workers" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130
