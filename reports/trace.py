"""Watches one run: its best cost, its operators' shares and its controlled values."""

import ctypes
import math
from typing import Any

import numpy as np

from ..components.control.adaptive import Adaptive
from ..components.control.value import Constant, Value
from ..components.control.watched import (
    CLOSE_UP_USES,
    RecordWatcher,
    Timeline,
    WatchedMix,
    WatchedSelection,
    WatchedValue,
)
from ..components.core.clock import NANOSECONDS_PER_WORK, Alarm
from ..components.judging.python import CALLBACK_TYPE
from ..components.pricing.sharing import SharedMoves
from ..evaluators.language.design import Call, Design, written
from ..evaluators.language.expression import Expression
from ..evaluators.language.phrases import formula_phrase
from ..evaluators.language.places import Place, brief_call, place_name, places, replaced
from ..evaluators.running.results import Result, standing_of
from ..evaluators.running.runtime import Budget, Run
from ..problems.problem import Problem
from ..problems.specification import Instance

# Each look at the best cost comes after this many times the work of the last: a run improves most
# at its start.
LOOK_GROWTH = 1.03
# Shares are of about this many picks, as long as that leaves enough steps to see a course.
PICKS_IN_STEP, LEAST_STEPS, MOST_STEPS = 40, 10, 80
Curve = list[tuple[float, float]]


def struct_at(struct: Any, place: Place) -> Any:
    for key in place:
        struct = struct[key] if isinstance(key, int) else getattr(struct, key)
    return struct


def caption(problem: Problem, part: Design) -> str:
    def call(value: Any) -> Call:
        if isinstance(value, Expression):
            return formula_phrase(value), [], ""
        return brief_call(problem)(value)

    return written(part, call, None)


def controlled_parts(design: Design) -> dict[Place, Design]:
    parts = {place: part for place, _, part in places(design) if isinstance(part, Design)}
    found = {
        place: part
        for place, part in parts.items()
        if issubclass(part.component, Value | Adaptive | SharedMoves)
        and part.component is not Constant
    }
    # Of a value that takes another, as a thermostat does its target, the outer one is watched.
    return {
        place: part
        for place, part in found.items()
        if place[:-1] not in found or not issubclass(found[place[:-1]].component, Value)
    }


def with_watchers(design: Design, parts: dict[Place, Design]) -> Design:
    for place, part in parts.items():
        if part.component is Adaptive:
            values = {"inner": part.values["select"], "operators": len(part.values["operators"])}
            design = replaced(design, (*place, "select"), Design(WatchedSelection, values))
        elif part.component is SharedMoves:
            design = replaced(design, place, part._replace(component=WatchedMix))
        else:
            design = replaced(design, place, Design(WatchedValue, {"inner": part}))
    return design


def best_so_far(run: Run) -> float:
    """As a study would score it, by the search's own account, and with less being better."""
    specification, cost = run.specification, run.search.model.best_cost()
    if specification.score and cost < math.inf:
        objectives = run.judge.points()[0] * run.judge.signs
        return specification.sign * specification.score(run.instance, objectives)
    return specification.sign * run.objective_of(cost)


def followed(run: Run) -> Curve:
    """Makes the run. Returns its best cost against its work, from its first feasible solution."""
    curve: Curve = []
    model = run.search.model

    def look(_: int) -> int:
        watcher.due = LOOK_GROWTH * model.clock.spent
        if math.isfinite(cost := best_so_far(run)):
            curve.append((watcher.changed_at / NANOSECONDS_PER_WORK, cost))
        return 0

    callback = CALLBACK_TYPE(look)
    address = ctypes.cast(callback, ctypes.c_void_p).value
    watcher = model.watcher = RecordWatcher(model=model, address=address)
    try:
        run.go()
    finally:
        model.watcher = None
    if watcher.changed_at and model.record < math.inf:
        look(0)
    return curve


def trace_run(
    problem: Problem,
    design: Design,
    instance: Instance,
    seed: int,
    budget: Budget,
    alarm: Alarm | None = None,
) -> tuple[Result, dict[str, Any]]:
    """The run is the one that `solve` makes. If it ends infeasible, `best` is empty."""
    design, specification = design.within(budget, instance.size), problem.specification
    parts = controlled_parts(design)
    search = with_watchers(design, parts).lower()
    run = Run(specification, search, instance, seed, budget, alarm or Alarm())
    curve = followed(run)
    result = run.result(design.text, 0.0)
    trace: dict[str, Any] = {"best": [], "operators": [], "rates": []}
    if result.feasible:
        cost = specification.sign * standing_of(specification, instance, result)
        trace["best"] = [*curve, (result.work, cost)]
    for place, part in parts.items():
        struct, series = struct_at(search, place), {"place": place_name(design, place)}
        if part.component is Adaptive:
            names = [caption(problem, option) for option in part.values["operators"]]
            shares = share_series(struct.select.timeline)
            rule = caption(problem, part.values["select"])
            trace["operators"].append({**series, "names": names, "rule": rule, **shares})
        elif part.component is SharedMoves:
            names = [caption(problem, move) for move in part.values["moves"]]
            shares = share_series(struct.timeline) | {"of": "time"}
            trace["operators"].append({**series, "names": names, "rule": "mix", **shares})
        else:
            names = [caption(problem, part)]
            trace["rates"].append({**series, "names": names, **value_series(struct)})
    return result, trace


def share_series(timeline: Timeline) -> dict[str, Any]:
    """In steps of equal work. A step in which nothing was picked has shares of 0."""
    picks, used = timeline.totals, np.flatnonzero(timeline.uses.sum(axis=1))
    if not len(used):
        return {"work": []}
    steps = np.clip(picks.sum() // PICKS_IN_STEP, LEAST_STEPS, MOST_STEPS)
    span = used[-1] + 1 - used[0]
    starts = used[0] + np.unique(np.linspace(0, span, int(steps), endpoint=False).astype(int))
    counts, unit = np.add.reduceat(picks, starts), timeline.width / NANOSECONDS_PER_WORK
    return {
        "from": used[0] * unit,
        "work": (np.r_[starts[1:], used[-1] + 1] * unit).tolist(),
        "means": (counts / counts.sum(axis=1, keepdims=True).clip(1)).round(4).tolist(),
        "picks": picks.sum(axis=0).round().astype(int).tolist(),
    }


def value_series(value: WatchedValue) -> dict[str, Any]:
    timeline = value.timeline
    used = np.flatnonzero(timeline.uses)
    # The last one that is whole, unless there is only the first.
    row = max(0, value.close_up - (value.uses < value.begun_at + CLOSE_UP_USES))
    return {
        "work": ((used + 0.5) * timeline.width / NANOSECONDS_PER_WORK).tolist(),
        "means": (timeline.totals[used] / timeline.uses[used]).tolist(),
        "lows": timeline.lows[used, 0].tolist(),
        "highs": timeline.highs[used, 0].tolist(),
        "uses": value.uses,
        "close_up": value.close_ups[row, : min(value.uses, CLOSE_UP_USES)].tolist(),
        "close_up_from": CLOSE_UP_USES * 2**row // 2 * bool(row) + 1,
    }
