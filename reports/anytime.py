"""Sums up the courses of many runs: the gap of each design, and the winner's gain, against work."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..studies.verdict import by_instance, gain, margin
from .significance import percent_above
from .trace import Curve

WINNER = "winner"
GRID_POINTS = 60
Table = NDArray[np.float64]


def costs_on(grid: Table, curve: Curve) -> Table:
    """NaN before the first solution. A run that has ended keeps its last cost."""
    work, costs = np.array([(-math.inf, math.nan), *curve]).T
    return costs[np.searchsorted(work, grid, side="right") - 1]


def summary(table: Table, instances: int) -> dict[str, list[Any]]:
    """Of a row for each trial: the mean, over instances or runs as the verdict takes it, and half
    the width of its 95% interval; and whether it is the `whole` of the trials that have a value."""
    trials = np.arange(len(table))
    groups = trials % instances if by_instance(trials.tolist(), instances) else trials
    found: dict[str, list[Any]] = {"mean": [], "margin": [], "whole": []}
    for column in table.T:
        known = ~np.isnan(column)
        counts = np.bincount(groups[known])
        means = np.bincount(groups[known], column[known])[counts > 0] / counts[counts > 0]
        found["mean"].append(float(means.mean()) if len(means) else None)
        found["margin"].append(float(margin(means)) if len(means) > 1 and known.all() else None)
        found["whole"].append(bool(known.all()))
    return found


def anytime_summary(curves: Mapping[str, Sequence[Curve]], instances: int) -> dict[str, Any] | None:
    """Each design has a curve for each trial; the trials take the instances in turn."""
    every = [curve for own in curves.values() for curve in own if curve]
    if not every:
        return None
    end = max(curve[-1][0] for curve in every) or 1e-9
    firsts = [
        pick((curve[0][0] for curve in own if curve), default=end)
        for own in curves.values()
        for pick in (min, max)
    ]
    first = min(work for work in [*firsts, end] if work > 0)
    spaces = (space(first, end, GRID_POINTS) for space in (np.geomspace, np.linspace))
    grid = np.unique(np.concatenate([*spaces, firsts]).clip(first, end))
    costs = {name: np.array([costs_on(grid, c) for c in own]) for name, own in curves.items()}
    stacked = np.array(list(costs.values()))
    turns = np.arange(stacked.shape[1]) % instances
    best = np.array([[np.fmin.reduce(stacked[:, turns == own, -1], None)] for own in turns])
    worst = np.array([[np.fmax.reduce(stacked[:, turns == own], None)] for own in turns])
    gaps = {name: percent_above(own, best, worst) for name, own in costs.items()}
    with np.errstate(invalid="ignore"):
        gains = {
            name: np.vectorize(gain, [float])(costs[WINNER], own)
            for name, own in costs.items()
            if name != WINNER and WINNER in costs
        }
    return {
        "work": grid.tolist(),
        "trials": len(turns),
        "instances": len(set(turns)),
        "gaps": {name: summary(own, instances) for name, own in gaps.items()},
        "gains": {name: summary(own, instances) for name, own in gains.items()},
    }
