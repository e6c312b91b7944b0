"""Costs from different trials, on one scale on which a regression can work."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .behaviour import Numbers
from .coordinates import Point
from .evaluator import INFEASIBLE_COST
from .race import Candidate

# Lags are compressed beyond this quantile of them.
LINEAR_QUANTILE = 0.5
# On the compressed scale: the largest lag, and by how much a failure is behind the other runs.
LARGEST_LAG, FAILURE_LAG = 6.0, 0.5


class Entry(NamedTuple):
    """A design's costs in the trials of one block."""

    candidate: Candidate
    point: Point
    block: int
    costs: dict[int, float]


def levels_of(costs: Numbers, trials: NDArray[np.intp]) -> Numbers:
    """Between the costs and their logarithms, whichever makes the spread within trials the most
    even (Box and Cox 1964). The inverse hyperbolic sine also takes zero and negative costs."""
    sizes = np.abs(costs[costs != 0]) if costs.any() else np.ones(1)
    counts = np.maximum(np.bincount(trials), 1)

    def misfit(unit: float) -> float:
        levels = np.arcsinh(costs / unit)
        spread = (levels - (np.bincount(trials, levels) / counts)[trials]).std()
        return math.log(spread + 1e-300) + np.log(np.hypot(costs, unit)).mean()

    units = np.quantile(sizes, [0.05, 0.25, 0.5, 1]) * [0.3, 1, 1, 3]
    return np.arcsinh(costs / min(units, key=misfit))


class Warp:
    """Small differences count among the best, and only large ones among the rest."""

    def __init__(self) -> None:
        self.scale = 0.0

    def values(self, entries: list[Entry], expected: Numbers) -> Numbers:
        """For each entry, its mean lag behind what the leader would cost in the same trials. That
        follows from the lags that were `expected`, on the scale of the last call."""
        costs = np.array([cost for entry in entries for cost in entry.costs.values()], float)
        trials = np.unique([t for entry in entries for t in entry.costs], return_inverse=True)[1]
        owners = np.repeat(np.arange(len(entries)), [len(entry.costs) for entry in entries])
        sound, lags = costs < INFEASIBLE_COST, np.zeros(len(costs))
        if sound.any():
            lags[sound] = self.lags(costs[sound], trials[sound], expected[owners[sound]])
        worst = np.full(trials.max() + 1, np.quantile(lags, 0.9))
        np.maximum.at(worst, trials, lags)
        lags = np.where(sound, lags, worst[trials] + FAILURE_LAG)
        return np.bincount(owners, lags) / np.bincount(owners)

    def lags(self, costs: Numbers, trials: NDArray[np.intp], expected: Numbers) -> Numbers:
        levels, expected = levels_of(costs, trials), expected.clip(0, LARGEST_LAG)
        guesses = levels - self.scale * np.sinh(expected)
        # In each trial a weighted median, in which the good designs count most.
        order = np.lexsort((guesses, trials))
        weights = 1 / np.cosh(expected)
        totals = np.bincount(trials, weights)
        middles = np.searchsorted(weights[order].cumsum(), totals.cumsum() - totals / 2)
        lags = levels - guesses[order][middles[trials]]
        sizes = np.abs(lags[lags != 0])
        self.scale = float(np.quantile(sizes, LINEAR_QUANTILE)) if len(sizes) else 1.0
        return np.arcsinh(lags / self.scale).clip(-LARGEST_LAG, LARGEST_LAG)
