"""Watches one run from a second thread: its best cost, its operators' shares and its rates."""

import math
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from ..components.control.adaptive import Adaptive
from ..components.control.value import Constant, Value
from ..components.control.watched import Watched
from ..components.core.clock import NANOSECONDS_PER_WORK, Alarm
from ..evaluators.language.design import Design
from ..evaluators.language.places import Place, brief_text, place_name, places, replaced
from ..evaluators.running.jobs import INFEASIBLE
from ..evaluators.running.results import Result
from ..evaluators.running.runtime import Budget, Run
from ..files.errors import InputError
from ..problems.problem import Problem
from ..problems.specification import Instance

# The pause between looks grows with their number, in seconds: a run improves most at its start.
PAUSE_GROWTH = 2e-6
WINDOWS = 30


def struct_at(struct: Any, place: Place) -> Any:
    for key in place:
        struct = struct[key] if isinstance(key, int) else getattr(struct, key)
    return struct


def trace_run(
    problem: Problem, design: Design, instance: Instance, seed: int, budget: Budget
) -> tuple[Result, dict[str, Any]]:
    """The run is the one that `solve` makes; only the moments of looking differ."""
    design = design.within(budget, instance.size)
    parts = {place: part for place, _, part in places(design) if isinstance(part, Design)}
    rates = [
        place
        for place, part in parts.items()
        if issubclass(part.component, Value) and part.component is not Constant
    ]
    # Of a value that takes another, as a thermostat does its target, the outer one is watched.
    rates = [place for place in rates if place[:-1] not in rates]
    selectors = [place for place, part in parts.items() if part.component is Adaptive]
    watched = design
    for place in rates:
        watched = replaced(watched, place, Design(Watched, {"inner": parts[place]}))
    search, alarm = watched.lower(), Alarm()
    run = Run(problem.specification, search, instance, seed, budget, alarm)
    values = [struct_at(search, place) for place in rates]
    picks = [struct_at(search, place).arms.picks for place in selectors]
    looks, model = [], search.model

    def look() -> None:
        sums = [(value.total, value.uses) for value in values]
        looks.append(
            (search.clock.spent, model.best_cost(), sums, [counts.copy() for counts in picks])
        )

    look()
    with ThreadPoolExecutor(1) as thread:
        try:
            going = thread.submit(run.go)
            while not wait([going], PAUSE_GROWTH * len(looks)).done:
                look()
        finally:
            alarm.elapsed = 1.0
    going.result()
    look()
    result = run.result(design.text, 0.0)
    if not result.feasible:
        raise InputError(INFEASIBLE)
    spent, costs, sums, counts = zip(*looks, strict=True)
    work = np.array(spent) / NANOSECONDS_PER_WORK
    ends = np.unique([0, *np.searchsorted(work, np.linspace(0, work[-1], WINDOWS + 1)[1:])])
    sign = problem.specification.sign
    trace: dict[str, Any] = {
        "best": records(work, costs, result.work, sign * result.objective),
        "operators": [],
        "rates": [],
    }
    for index, place in enumerate(selectors):
        steps = np.diff([counts[end][index] for end in ends], axis=0)
        trace["operators"].append(
            {
                "place": place_name(design, place),
                "names": [brief_text(problem, part) for part in parts[place].values["operators"]],
                **window_means(work[ends[1:]], steps, steps.sum(axis=1)),
            }
        )
    for index, place in enumerate(rates):
        steps = np.diff([sums[end][index] for end in ends], axis=0)
        trace["rates"].append(
            {
                "place": place_name(design, place),
                "names": [brief_text(problem, parts[place])],
                **window_means(work[ends[1:]], steps[:, :1], steps[:, 1]),
            }
        )
    return result, trace


def records(
    work: Any, costs: tuple[float, ...], spent: float, cost: float
) -> list[tuple[float, float]]:
    """The work at which each new least cost was seen, in the validator's units."""
    best = np.minimum.accumulate(costs)
    scale = cost / best[-1] if 0 < abs(best[-1]) < math.inf else 1.0
    news = np.flatnonzero(best < np.r_[math.inf, best[:-1]])
    seen = [(float(work[index]), float(scale * best[index])) for index in news]
    return [*seen, (spent, cost)]


def window_means(work: Any, totals: Any, uses: Any) -> dict[str, Any]:
    used = uses > 0
    return {"work": work[used].tolist(), "means": (totals[used] / uses[used, None]).tolist()}
