"""What a Dask worker does for a study or a comparison."""

from collections.abc import Sequence
from typing import Any

from distributed import Reschedule, WorkerPlugin, get_worker

from ...components.core.clock import Alarm, endless_clock
from ...components.core.rng import seeded_rng
from ...files.errors import InputError
from ...plugins.loading import load_plugin_source, plugin_sources
from ...plugins.table import declaration_digests, digests_on_workers, find_problem
from ...problems.problem import Problem
from ...problems.specification import Instance
from .faults import MachineFault
from .fingerprint import fingerprint_with
from .jobs import Job, Outcome, Subject, perform
from .runtime import Budget


class Workload(WorkerPlugin):
    """The instances of a study. Dask hands a plugin once to every worker, late ones included."""

    def __init__(self, problem: Subject, instances: Sequence[Instance], budget: Budget) -> None:
        self.problem_name, self.instances, self.budget = problem.name, instances, budget
        self.plugin_sources = plugin_sources(problem.declarations)
        digests = digests_on_workers(problem) if isinstance(problem, Problem) else {}
        self.target = None if isinstance(problem, Problem) else problem
        # A worker may also hold the operators of earlier studies.
        self.code, self.declared = fingerprint_with(digests), list(digests)
        self.refusal: str | None = "it has not been set up"

    def setup(self, worker: Any) -> None:
        """Dask only logs what this raises on a late worker, so a refusal is kept for its tasks."""
        self.alarm = Alarm()
        try:
            for text in self.plugin_sources:
                load_plugin_source(text)
            self.problem: Subject = self.target or find_problem(self.problem_name)
            held = declaration_digests(self.problem) if isinstance(self.problem, Problem) else {}
            code = fingerprint_with({key: held[key] for key in self.declared if key in held})
        except Exception as error:
            self.refusal = f"it cannot load the problem: {error}"
        else:
            other = f"it has other code ({code}, not {self.code})"
            self.refusal = None if code == self.code else other

    def teardown(self, worker: Any) -> None:
        if hasattr(self, "alarm"):
            self.alarm.elapsed = 1.0


def accepted_workload(name: str, worker: Any) -> Workload:
    workload = worker.plugins.get(name)
    if not workload and worker.status.name.startswith("clos"):
        raise Reschedule
    if refusal := workload.refusal if workload else "it did not get the instances":
        raise InputError(
            f"the Dask worker {worker.address} is refused, since {refusal}; install the same"
            " heursmith and plugins on all workers, and restart them"
        )
    return workload


def check_worker(workload: str, dask_worker: Any) -> None:
    """One that is joining just now is checked with its first task."""
    if workload in dask_worker.plugins:
        accepted_workload(workload, dask_worker)


def perform_batch(jobs: Sequence[Job], workload: str) -> list[Outcome]:
    load = accepted_workload(workload, get_worker())
    outcomes = [
        perform(load.problem, job, load.instances[job.instance], load.budget, load.alarm)
        for job in jobs
    ]
    if load.alarm.elapsed:
        # The worker is closing, and these runs were cut short: another must redo them.
        raise Reschedule
    return outcomes


def probe(instance: int, workload: str) -> bool:
    """Do what every design does: a worker that dies of this was not killed by a design."""
    load = accepted_workload(workload, get_worker())
    try:
        if isinstance(load.problem, Problem):
            rng, clock = seeded_rng(0, "probe"), endless_clock(Alarm())
            load.problem.specification.model(load.instances[instance], rng, clock)
    except Exception as error:
        raise MachineFault.of(f"{type(error).__name__}: {error}") from None
    return True
