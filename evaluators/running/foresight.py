"""Evaluates an objective in plain Python on several cores, for a search that asks one at a time.

A scout replays the run from its remembered evaluations, and goes on as if each new solution were
poor. What it asks for next is evaluated ahead. It is right about a whole generation, and about a
walk until that takes a step. The run itself is the same with any number of workers.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from time import perf_counter
from typing import Any

import numpy as np

from ...components.core.clock import NANOSECONDS_PER_WORK
from ...components.core.status import UNLIMITED
from ...files.errors import InputError
from .forks import Forks
from .runtime import Run

# A quicker objective is not worth sending to another process.
LEAST_SENT_SECONDS = 0.001
SCOUTED_FOR_EACH_WORKER = 8
# In a run whose clock follows the time.
REPEAT_NANOSECONDS = 200.0


def timed_results(ask: Callable[..., Any], parts: list[Any], seed: int) -> tuple[Any, float]:
    began = perf_counter()
    return ask(parts, seed), perf_counter() - began


class Foresight:
    def __init__(
        self, run: Run, scout: Callable[[], Run], workers: int, began: float | None
    ) -> None:
        self.judge, self.new_scout, self.workers, self.began = run.judge, scout, workers, began
        self.evaluate = functools.partial(timed_results, run.judge.ask)
        self.forks = Forks(self.evaluate, workers)
        # By solution and seed: what the scout foresaw, in order; and what has been sent.
        self.foreseen: dict[Any, tuple[list[Any], int]] = {}
        self.sent: dict[Any, Future[Any]] = {}
        # The seconds that recent evaluations took, and the last scouting.
        self.evaluating = self.scouting = 0.0
        if began is not None:
            meter = self.judge.meter
            meter.limit, meter.price, meter.repeat_price = UNLIMITED, 0.0, REPEAT_NANOSECONDS
            meter.make_room(len(self.judge.results))

    def ask(self, parts: list[Any], seed: int) -> Any:
        if self.evaluating < LEAST_SENT_SECONDS:
            results, seconds = self.evaluate(parts, seed)
        else:
            try:
                results, seconds = self.fetch((self.judge.trial.tobytes(), seed), parts, seed)
            except BrokenExecutor:
                raise InputError("a worker process died while it ran the objective") from None
        self.evaluating += 0.2 * (seconds - self.evaluating)
        # One slow scouting must not be the last.
        self.scouting *= 0.9
        if self.began is not None:
            elapsed = (perf_counter() - self.began) * NANOSECONDS_PER_WORK
            self.judge.clock.spent = max(self.judge.clock.spent, elapsed)
        return results

    def fetch(self, key: Any, parts: list[Any], seed: int) -> Any:
        if key not in self.sent:
            if self.foreseen.pop(key, None) is None:
                self.foreseen.clear()
                self.sent = {own: future for own, future in self.sent.items() if not future.done()}
            self.sent[key] = self.forks.submit(parts, seed)
        if not self.foreseen and self.scouting < self.workers * self.evaluating:
            self.foreseen = {
                own: call for own, call in self.scout().items() if own not in self.sent
            }
        while self.foreseen and sum(not own.done() for own in self.sent.values()) < self.workers:
            following = next(iter(self.foreseen))
            self.sent[following] = self.forks.submit(*self.foreseen.pop(following))
        return self.sent.pop(key).result()

    def scout(self) -> dict[Any, tuple[list[Any], int]]:
        began, meter, judge = perf_counter(), self.judge.meter, self.judge
        calls: dict[Any, tuple[list[Any], int]] = {}
        if not 0 < meter.count < len(meter.tape):
            return calls
        signs = np.r_[judge.signs, np.ones(len(judge.results) - len(judge.signs))]
        poor = tuple(signs * np.fmax.reduce(signs * meter.tape[: meter.count, :-1]))
        scout = self.new_scout()

        def note(parts: list[Any], seed: int) -> Any:
            calls[scout.judge.trial.tobytes(), seed] = parts, seed
            return poor if len(calls) < SCOUTED_FOR_EACH_WORKER * self.workers else None

        scout.judge.ask = note
        scout.judge.meter.follow(meter)
        scout.go()
        self.scouting = perf_counter() - began
        return calls


@contextlib.contextmanager
def evaluating_ahead(
    run: Run, scout: Callable[[], Run], workers: int, began: float | None
) -> Iterator[None]:
    """`scout` makes the same run anew. Given when it `began`, the run's clock follows the time."""
    foresight = Foresight(run, scout, workers, began)
    run.judge.ask = foresight.ask
    with contextlib.closing(foresight.forks):
        yield
