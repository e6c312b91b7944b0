"""Runs many short searches at once."""

import importlib.util
import os
import queue
from collections.abc import Generator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Future, ThreadPoolExecutor
from typing import Any, Protocol

from ...components.core.clock import Alarm
from ...files.errors import InputError
from ...problems.specification import Instance
from .faults import MachineFault
from .forks import CAN_FORK, Forks
from .jobs import GiveUp, Job, Outcome, Subject, is_one_pass, perform_together
from .runtime import Budget
from .solving import check_workers

# On Windows, Ctrl-C does not end a wait on a lock, and is heard only after it. So waits are short.
WAKE_SECONDS = 0.1


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Executor(Protocol):
    # The seconds spent waiting for a worker to join.
    waited: float

    def run(
        self, jobs: Sequence[Job], give_up: GiveUp | None = None
    ) -> Generator[tuple[Job, Outcome], None, None]: ...

    def close(self) -> None: ...


def new_executor(
    problem: Subject,
    instances: Sequence[Instance],
    budget: Budget,
    workers: int | None,
    scheduler: Any,
) -> Executor:
    if workers is not None:
        check_workers(workers)
    if scheduler is None:
        # Only a process's main thread can be held to a time limit.
        apart = workers != 1 or getattr(problem, "timeout", None)
        kind = Processes if problem.python and apart and CAN_FORK else Threads
        return kind(problem, instances, budget, workers)
    if importlib.util.find_spec("distributed") is None:
        raise InputError("a scheduler needs Dask: install heursmith with its extra [cluster]")
    from .cluster import Cluster

    return Cluster(problem, instances, budget, scheduler)


class Threads:
    """Kernels release the GIL, so threads use all cores and share the instances."""

    def __init__(
        self, problem: Subject, instances: Sequence[Instance], budget: Budget, workers: int | None
    ) -> None:
        self.problem, self.instances, self.budget = problem, instances, budget
        self.alarm, self.waited = Alarm(), 0.0
        self.workers = workers or available_cores()
        self.pool = ThreadPoolExecutor(self.workers)

    def perform(self, jobs: list[Job]) -> list[Outcome]:
        if self.alarm.elapsed:
            raise CancelledError
        return perform_together(self.problem, jobs, self.instances, self.budget, self.alarm)

    def submit(self, jobs: list[Job]) -> Future[list[Outcome]]:
        try:
            return self.pool.submit(self.perform, jobs)
        except RuntimeError as error:
            raise MachineFault.of(f"{error}; use fewer workers") from None

    def run(
        self, jobs: Sequence[Job], give_up: GiveUp | None = None
    ) -> Generator[tuple[Job, Outcome], None, None]:
        """Outcomes in the order in which they finish."""
        groups: dict[Any, list[Job]] = {}
        for job in jobs:
            groups.setdefault(
                job.design if is_one_pass(self.problem, job.design) else job, []
            ).append(job)
        futures = {self.submit(group): group for group in groups.values()}
        done: queue.SimpleQueue[Future[list[Outcome]]] = queue.SimpleQueue()
        try:
            for future in futures:
                future.add_done_callback(done.put)
            while futures:
                try:
                    future = done.get(timeout=WAKE_SECONDS)
                except queue.Empty:
                    continue
                yield from zip(futures.pop(future), future.result(), strict=True)
        except KeyboardInterrupt:
            finished = [own for own in futures if own.done() and not own.exception()]
            self.alarm.elapsed = 1.0
            for future in finished:
                yield from zip(futures.pop(future), future.result(), strict=True)
            raise
        finally:
            for future in futures:
                future.cancel()

    def close(self) -> None:
        """Stop what is running, and drop what is waiting."""
        self.alarm.elapsed = 1.0
        self.pool.shutdown(cancel_futures=True)


class Processes(Threads):
    """For an objective in plain Python, which holds the GIL. They begin with the first job, and so
    have the kernels that were loaded until then."""

    forks: Forks | None = None

    def submit(self, jobs: list[Job]) -> Future[list[Outcome]]:
        self.forks = self.forks or Forks(self.perform, self.workers)
        return self.forks.submit(jobs)

    def run(
        self, jobs: Sequence[Job], give_up: GiveUp | None = None
    ) -> Generator[tuple[Job, Outcome], None, None]:
        try:
            yield from super().run(jobs, give_up)
        except BrokenExecutor:
            raise MachineFault.of("a worker process died while it ran your Python") from None

    def close(self) -> None:
        if self.forks:
            self.forks.close()
