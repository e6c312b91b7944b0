"""Runs many short searches at once."""

import functools
import math
import os
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import NamedTuple

from ..components.clock import Alarm
from ..problems.problem import Problem
from ..problems.rules import Instance
from .checker import check_design
from .runtime import Budget, Run


class Job(NamedTuple):
    """A design's canonical text, the index of an instance, and a seed."""

    design: str
    instance: int
    seed: int


class Outcome(NamedTuple):
    """A validated objective, or infinity and the cause of the failure."""

    objective: float
    work: float = 0.0
    seconds: float = 0.0
    failure: str | None = None


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


cached_design = functools.lru_cache(maxsize=512)(check_design)


def perform(
    problem: Problem, job: Job, instance: Instance, budget: Budget, alarm: Alarm
) -> Outcome:
    try:
        search = cached_design(job.design, problem).lower()
        run = Run(problem.rules, search, instance, job.seed, budget, alarm)
        began = time.perf_counter()
        run.go()
        result = run.result(job.design, time.perf_counter() - began)
    except Exception as error:
        # One broken design must not end a study of thousands.
        return Outcome(math.inf, failure=f"{type(error).__name__}: {error}")
    return Outcome(result.objective, result.work, result.seconds)


class Threads:
    """Kernels release the GIL, so threads use all cores and share the instances."""

    def __init__(
        self, problem: Problem, instances: Sequence[Instance], budget: Budget, workers: int | None
    ) -> None:
        self.problem, self.instances, self.budget = problem, instances, budget
        self.alarm = Alarm()
        self.pool = ThreadPoolExecutor(workers or available_cores())

    def run(self, jobs: Sequence[Job]) -> Iterator[tuple[Job, Outcome]]:
        """Outcomes in the order in which they finish."""
        futures = {
            self.pool.submit(
                perform, self.problem, job, self.instances[job.instance], self.budget, self.alarm
            ): job
            for job in jobs
        }
        for future in as_completed(futures):
            yield futures[future], future.result()

    def close(self) -> None:
        """Stop what is running, and drop what is waiting."""
        self.alarm.elapsed = 1.0
        self.pool.shutdown(cancel_futures=True)
