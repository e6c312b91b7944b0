"""Runs searches on a Dask cluster."""

import contextlib
import math
import uuid
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from importlib.metadata import version
from typing import Any

from distributed import Client, KilledWorker, Reschedule, WorkerPlugin, as_completed, get_worker

from ...components.clock import Alarm
from ...files.errors import InputError
from ...plugins.loading import load_plugin_source, plugin_sources
from ...plugins.table import find_problem
from ...problems.problem import Problem
from ...problems.specification import Instance
from .jobs import Job, Outcome, perform
from .runtime import Budget

# Short runs are sent in batches of about this much work, to hide the scheduler's overhead.
BATCH_WORK = 0.5
CONNECT_SECONDS = 10


class Workload(WorkerPlugin):
    """The instances of a study. Dask hands a plugin once to every worker, late ones included."""

    def __init__(self, problem: Problem, instances: Sequence[Instance], budget: Budget) -> None:
        self.problem_name, self.instances, self.budget = problem.name, instances, budget
        self.plugin_sources = plugin_sources()
        self.version = version("heursmith")

    def setup(self, worker: Any) -> None:
        if version("heursmith") != self.version:
            raise RuntimeError(f"a worker has heursmith {version('heursmith')}, not {self.version}")
        for text in self.plugin_sources:
            load_plugin_source(text)
        self.problem, self.alarm = find_problem(self.problem_name), Alarm()

    def teardown(self, worker: Any) -> None:
        if hasattr(self, "alarm"):
            self.alarm.elapsed = 1.0


def perform_batch(jobs: Sequence[Job], workload: str) -> list[Outcome]:
    load = get_worker().plugins[workload]
    outcomes = [
        perform(load.problem, job, load.instances[job.instance], load.budget, load.alarm)
        for job in jobs
    ]
    if load.alarm.elapsed:
        # The worker is closing, and these runs were cut short: another must redo them.
        raise Reschedule
    return outcomes


class Cluster:
    """`scheduler` is an address or a client. The runs of a lost worker are redone by another."""

    def __init__(
        self, problem: Problem, instances: Sequence[Instance], budget: Budget, scheduler: Any
    ) -> None:
        self.budget, self.name = budget, f"heursmith-{uuid.uuid4().hex}"
        self.owned = isinstance(scheduler, str)
        try:
            self.client = (
                Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
                if self.owned
                else scheduler
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler there: {error}", scheduler) from None
        try:
            self.client.register_plugin(Workload(problem, instances, budget), name=self.name)
        except Exception as error:
            self.close()
            raise InputError(
                f"install this heursmith on the scheduler and all workers: {error}"
            ) from None

    def run(self, jobs: Sequence[Job]) -> Generator[tuple[Job, Outcome], None, None]:
        """Outcomes in the order in which they finish."""
        futures = {}
        try:
            threads = max(1, sum(self.client.nthreads().values()))
            seconds = self.budget.work or self.budget.time or BATCH_WORK / 10
            size = max(1, min(math.ceil(BATCH_WORK / seconds), len(jobs) // (2 * threads)))
            batches = [jobs[first : first + size] for first in range(0, len(jobs), size)]
            submitted = self.client.map(perform_batch, batches, workload=self.name, pure=False)
            futures = dict(zip(submitted, batches, strict=True))
            for future in as_completed(submitted, loop=self.client.loop):
                yield from zip(
                    futures[future], batch_outcomes(future, len(futures[future])), strict=True
                )
        except (OSError, CancelledError) as error:
            raise InputError(f"the Dask scheduler was lost: {error}") from None
        finally:
            for future in futures:
                future.release()

    def close(self) -> None:
        with contextlib.suppress(Exception):
            if self.client.status == "running":
                self.client.unregister_worker_plugin(self.name)
        if self.owned:
            self.client.close()


def batch_outcomes(future: Any, count: int) -> list[Outcome]:
    try:
        return future.result()
    except KilledWorker:
        return [Outcome(math.inf, failure="several workers died while running it")] * count
