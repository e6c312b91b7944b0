"""Solves an instance for a user: on several cores, from an earlier solution, or up to a target."""

import contextlib
import math
import numbers
import os
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from time import perf_counter
from typing import Any, NamedTuple

from ...components.core.clock import Alarm
from ...components.native.compiler import timing_compiler
from ...components.search.templates.search import Search
from ...files.errors import InputError
from ...problems.specification import InfeasibleError, Instance, Specification
from .foresight import evaluating_ahead
from .results import BestSoFar, Interrupted, ObjectiveError, Result, result_fields, standing_of
from .runtime import Budget, Run, checked_seed, judged_solution

ALARM_PERIOD = 0.002
MAX_WORKERS = 4096

Callback = Callable[[BestSoFar], object]


class Wishes(NamedTuple):
    """What `solve` takes besides a seed and a budget."""

    start_from: Any = None
    workers: int = 1
    target: float | None = None
    callback: Callback | None = None
    # Describes the first search once it has ended.
    profiler: Callable[[Search], dict[str, Any]] | None = None

    def check(self) -> None:
        check_workers(self.workers)
        target: Any = self.target
        if target is not None and not (isinstance(target, numbers.Real) and math.isfinite(target)):
            raise InputError(f"the target must be a finite number, not {target!r}")
        if self.callback is not None and not callable(self.callback):
            raise InputError(f"the callback must be a function, not {self.callback!r}")


NO_WISHES = Wishes()


def check_workers(workers: Any) -> None:
    if not (isinstance(workers, numbers.Integral) and 1 <= int(workers) <= MAX_WORKERS):
        raise InputError(f"workers must be a whole number from 1 to {MAX_WORKERS}, not {workers!r}")


def earlier_solution(specification: Specification, instance: Instance, source: Any) -> Any:
    """The fields of a result that describe it, once the validator has passed it."""
    path = source if isinstance(source, str | os.PathLike) else None
    if not (path or isinstance(source, Mapping) or hasattr(source, "solution")):
        raise InputError(f"go on from a result, a solution or its file, not from {source!r:.60}")
    try:
        solution = result_fields(specification, instance, source)["solution"]
        return judged_solution(specification, instance, solution)
    except InfeasibleError as error:
        raise InputError(f"this is no solution of {instance.name}: {error}", path) from None


def go_after(gate: threading.Event, run: Run) -> None:
    gate.wait()
    run.go()


class Watch:
    """Keeps the time for some runs, and follows their best objective."""

    def __init__(
        self, runs: list[Run], budget: Budget, callback: Callback | None, began: float, paced: bool
    ) -> None:
        """A run that is `paced` keeps its own time, and is told only when that is over."""
        self.paced = paced
        self.runs, self.seconds, self.callback = runs, budget.time or math.inf, callback
        self.began, self.told = began, math.inf

    def look(self) -> bool:
        """Returns whether the callback wants the runs to stop."""
        elapsed = perf_counter() - self.began
        reached = min(run.search.model.reached_at for run in self.runs)
        for run in self.runs:
            # Another has reached the target. This one goes on for as long as it could yet do so
            # with less work, so that the winner does not depend on the threads' pace.
            beaten = run.search.clock.spent > reached
            share = 1.0 if beaten else elapsed / self.seconds
            run.alarm.elapsed = share if share >= 1 or not self.paced else 0.0
        if not self.callback:
            return False
        record = min(run.search.model.best_cost() for run in self.runs)
        if record >= self.told:
            return False
        self.told, objective = record, self.runs[0].objective_of(record)
        whole = int(objective) if objective.is_integer() else objective
        return bool(self.callback(BestSoFar(whole, elapsed)))

    def follow(self, stop: Alarm | None) -> bool:
        """The runs go on in threads, while this one hears Ctrl-C, or the `stop` of another.
        Returns whether it was Ctrl-C."""
        # Setting up has taken time already.
        interrupted, stopped = False, self.look()
        # No run begins before all can be waited for.
        gate, going = threading.Event(), []
        with ThreadPoolExecutor(len(self.runs)) as threads:
            try:
                going = [threads.submit(go_after, gate, run) for run in self.runs]
                gate.set()
                while not stopped and wait(going, ALARM_PERIOD).not_done:
                    failed = any(own.done() and own.exception() for own in going)
                    stopped = self.look() or bool(stop and stop.elapsed) or failed
            except KeyboardInterrupt:
                if not going:
                    raise
                interrupted = True
            finally:
                for run in self.runs:
                    run.alarm.elapsed = 1.0
                gate.set()
        for future in going:
            future.result()
        if not (stopped or interrupted):
            self.look()
        return interrupted


def solve_instance(
    specification: Specification,
    lower: Callable[[Budget, int], Search],
    design: str,
    instance: Instance,
    seed: int,
    budget: Budget,
    wishes: Wishes = NO_WISHES,
    stop: Alarm | None = None,
) -> Result:
    """Workers search apart, each with the whole budget. The first makes the run that one alone
    would. In plain Python there is only that run, and they evaluate for it."""
    seed, earlier, compiling = checked_seed(seed), None, [0.0]
    wishes.check()
    if wishes.start_from is not None:
        earlier = earlier_solution(specification, instance, wishes.start_from)
    helped = specification.python and wishes.workers > 1
    # The clock of such a run follows the time, so that it can be replayed.
    own_budget = Budget(work=budget.time) if helped and budget.time else budget

    def new_run(search: Search, worker: int = 0) -> Run:
        run = Run(specification, search, instance, seed, own_budget, Alarm(), worker)
        if earlier:
            front = [member["solution"] for member in earlier.get("front") or ()]
            run.go_on_from(front or [earlier["solution"]])
        if wishes.target is not None:
            run.aim_at(wishes.target)
        return run

    searches = [lower(budget, instance.size) for _ in range(1 if helped else wishes.workers)]
    began, error, interrupted = perf_counter(), None, False
    with timing_compiler(compiling.append):
        runs = list(map(new_run, searches, range(len(searches))))
    watch = Watch(runs, budget, wishes.callback, began + sum(compiling), own_budget is not budget)
    with contextlib.ExitStack() as stack:
        if helped:
            began_at = watch.began if watch.paced else None
            scout = lambda: new_run(lower(budget, instance.size))  # noqa: E731
            stack.enter_context(evaluating_ahead(runs[0], scout, wishes.workers, began_at))
        try:
            interrupted = watch.follow(stop)
        except InputError as raised:
            if not specification.explain:
                raise
            error = ObjectiveError(*raised.args)
            error.solution = getattr(raised, "solution", None)
    seconds = perf_counter() - watch.began
    if error:
        with contextlib.suppress(InputError, InfeasibleError):
            if kept := [run for run in runs if run.search.model.has_solution()]:
                error.result = best_result(kept, design, seconds, earlier)
        raise error
    profile = wishes.profiler(searches[0]) if wishes.profiler else None
    result = best_result(runs, design, seconds, earlier)
    result = result._replace(
        workers=wishes.workers if wishes.workers > 1 else None, profile=profile
    )
    if interrupted:
        raise Interrupted(result)
    return result


def best_result(runs: list[Run], design: str, seconds: float, earlier: Any) -> Result:
    specification, instance = runs[0].specification, runs[0].instance

    def badness(result: Result) -> tuple[float, float]:
        standing = standing_of(specification, instance, result)
        return result.violation or 0, specification.sign * standing

    first = min(runs, key=lambda run: run.search.model.reached_at)
    rivals = [first] if first.search.model.reached_at < math.inf else runs
    results = [run.result(design, seconds) for run in rivals]
    # A model may not be able to hold a solution that came from elsewhere just as it is.
    results += [min(results, key=badness)._replace(**earlier)] if earlier else []
    result, fronts = min(results, key=badness), [own.front for own in results if own.front]
    if len(fronts) > 1:
        united = {"front": [member for front in fronts for member in front]}
        return result._replace(**judged_solution(specification, instance, united))
    return result
