"""Runs searches on a Dask cluster."""

import contextlib
import math
import queue
import sys
import time
import uuid
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from distributed import Client, KilledWorker

from ...files.errors import InputError
from ...problems.specification import Instance
from .faults import MachineFault
from .jobs import GiveUp, Job, NoWorkers, Outcome, Subject
from .runtime import Budget
from .worker import Workload, check_worker, perform_batch, probe

# Short runs are sent in batches of about this much work, to hide the scheduler's overhead.
BATCH_WORK = 0.5
CONNECT_SECONDS = 10
POLL_SECONDS = 0.25
RECOUNT_SECONDS = 2
KILLED = Outcome(math.inf, failure="several workers died while running it")


class Cluster:
    """`scheduler` is an address or a client. The runs of a lost worker are redone by another."""

    def __init__(
        self, problem: Subject, instances: Sequence[Instance], budget: Budget, scheduler: Any
    ) -> None:
        self.budget, self.name = budget, f"heursmith-{uuid.uuid4().hex}"
        self.owned = isinstance(scheduler, str)
        # Seconds without workers: in all, and since there last were any.
        self.waited = self.deserted = 0.0
        self.threads, self.recount_at = 1, 0.0
        # Releasing a task is a message, after which Dask would hold the next one back.
        self.finished: list[Any] = []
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
            self.client.run(check_worker, self.name)
        except BaseException as error:
            self.close()
            if isinstance(error, InputError) or not isinstance(error, Exception):
                raise
            raise InputError(
                f"install this heursmith on the scheduler and all workers: {error}"
            ) from None

    def run(
        self, jobs: Sequence[Job], give_up: GiveUp | None = None
    ) -> Generator[tuple[Job, Outcome], None, None]:
        """Outcomes in the order in which they finish."""
        try:
            seconds = (
                self.budget.work or self.budget.time or BATCH_WORK / (10 if any(self.budget) else 1)
            )
            seconds *= max((job.share for job in jobs), default=1)
            # Runs take about equally long, so every thread gets as many batches, of one size.
            threads = self.thread_count()
            count = threads * math.ceil(len(jobs) * min(1, seconds / BATCH_WORK) / threads)
            batches = [jobs[first::count] for first in range(min(count, len(jobs)))]
            suspects: list[Job] = []
            for batch, outcomes in self.results(perform_batch, batches, give_up):
                if outcomes is None:
                    suspects += batch
                else:
                    yield from zip(batch, outcomes, strict=True)
            # Dask blames all that a dead worker held, so nothing else may be under way.
            for job in suspects:
                yield job, self.run_alone(job, give_up)
        except (OSError, CancelledError) as error:
            raise InputError(f"the Dask scheduler was lost: {error}") from None

    def thread_count(self) -> int:
        if time.monotonic() >= self.recount_at:
            self.threads = max(1, sum(self.client.nthreads().values()))
            self.recount_at = time.monotonic() + RECOUNT_SECONDS
        return self.threads

    def run_alone(self, job: Job, give_up: GiveUp | None) -> Outcome:
        [(_, outcomes)] = self.results(perform_batch, [[job]], give_up)
        if outcomes:
            return outcomes[0]
        [(_, survived)] = self.results(probe, [job.instance], give_up)
        if not survived:
            raise MachineFault.of("the Dask workers die on its instance even without a design")
        return KILLED

    def results(
        self, task: Any, arguments: Sequence[Any], give_up: GiveUp | None
    ) -> Iterator[tuple[Any, Any]]:
        """Each argument with its result, or with None if the workers that held it died."""
        submitted = self.client.map(task, arguments, workload=self.name, pure=False)
        self.release_finished()
        pending = dict(zip(submitted, arguments, strict=True))
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        try:
            for future in submitted:
                future.add_done_callback(done.put)
            while pending:
                try:
                    future = done.get(timeout=POLL_SECONDS)
                except queue.Empty:
                    self.mind_workers(give_up)
                else:
                    self.deserted = 0.0
                    yield pending.pop(future), self.fetch(future, give_up)
        finally:
            self.finished += submitted
            if pending:
                self.release_finished()

    def release_finished(self) -> None:
        while self.finished:
            self.finished.pop().release()

    def fetch(self, future: Any, give_up: GiveUp | None) -> Any:
        """A finished task's result may yet be lost with its worker, and wait for another."""
        while True:
            try:
                return future.result(timeout=POLL_SECONDS if self.deserted else CONNECT_SECONDS)
            except KilledWorker:
                return None
            except TimeoutError:
                self.mind_workers(give_up)
            except (InputError, OSError, CancelledError):
                raise
            except Exception as error:
                cause = f"a Dask worker is refused, since it cannot run this heursmith: {error!r}"
                raise InputError(f"{cause}; install the same on all workers") from None

    def mind_workers(self, give_up: GiveUp | None) -> None:
        """While no result comes: say if there are no workers, and perhaps stop waiting."""
        if self.client.nthreads():
            self.deserted = 0.0
            return
        if not self.deserted:
            print("The Dask scheduler has no workers; waiting for one to join.", file=sys.stderr)
        self.deserted += POLL_SECONDS
        self.waited += POLL_SECONDS
        if give_up and give_up(self.deserted):
            raise NoWorkers(
                "the time ran out while the Dask scheduler had no workers; start one with"
                " `dask worker ADDRESS`"
            )

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self.release_finished()
            if self.client.status == "running":
                self.client.unregister_worker_plugin(self.name)
        if self.owned:
            self.client.close()
