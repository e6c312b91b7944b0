"""How many times the work a baseline needs to match the winner."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .verdict import grouped_gains

STEP = 3
# The baseline's runs for each trial: with less work, with more, and a further step to one side.
EXTRA_RUNS = 3
RESAMPLES = 2000

Costs = Mapping[int, float]


def matching_share(shares: list[float], gains: NDArray[np.float64]) -> float:
    """Where the winner's gain first falls to 0, along the logarithm of the baseline's work. It is
    0 or infinity if that is beyond the shares that were tried."""
    index = next((i for i, gain in enumerate(gains) if gain <= 0), None)
    if index is None or index == 0:
        return math.inf if index is None else 0.0
    part = gains[index - 1] / (gains[index - 1] - gains[index])
    return float(shares[index - 1] * (shares[index] / shares[index - 1]) ** part)


def time_factor(
    winner: Costs, baseline: Mapping[float, Costs], instances: int
) -> dict[str, Any] | None:
    """From the baseline's costs at several shares of the winner's work, with a 95% bootstrap
    interval."""
    shares = sorted(share for share, costs in baseline.items() if costs)
    every = [winner, *(baseline[share] for share in shares)]
    trials = [
        t for t in sorted(winner) if all(costs.get(t, math.inf) < math.inf for costs in every)
    ]
    if len(trials) < 2 or len(shares) < 2:
        return None
    gains = np.array([grouped_gains(winner, baseline[s], trials, instances) for s in shares]).T
    draws = np.random.default_rng(0).integers(len(gains), size=(RESAMPLES, len(gains)))
    resampled = sorted(matching_share(shares, mean) for mean in gains[draws].mean(axis=1))
    found = {
        "factor": matching_share(shares, gains.mean(axis=0)),
        "low": resampled[RESAMPLES // 40],
        "high": resampled[-1 - RESAMPLES // 40],
    }
    # A figure at an end of `tried` says only that the true one lies beyond it.
    clipped = {name: min(max(value, shares[0]), shares[-1]) for name, value in found.items()}
    return clipped | {"tried": [shares[0], shares[-1]], "pairs": len(trials)}


def measure_time_factor(
    winner: Costs, level: Costs, costs_at: Callable[[float], Costs], instances: int
) -> dict[str, Any] | None:
    """`level` holds the baseline's costs at the winner's work; `costs_at` runs it at a share."""
    baseline = {1.0: level} | {share: costs_at(share) for share in (1 / STEP, STEP)}
    found = time_factor(winner, baseline, instances)
    if found and found["factor"] in found["tried"] and found["factor"] != 1:
        further = found["factor"] ** 2
        baseline[further] = costs_at(further)
        # If the time ran out on the way, the nearer figure stands.
        if len(baseline[further]) >= found["pairs"]:
            return time_factor(winner, baseline, instances)
    return found


def factor_note(baseline: str, found: dict[str, Any] | None) -> str:
    if not found:
        return ""
    least, most = found["tried"]

    def words(value: float) -> str:
        return f"{'at most ' * (value == least)}{'over ' * (value == most)}{value:.2g}"

    return (
        f" To match it, {baseline} needs {words(found['factor'])} times the work"
        f" (95% interval {words(found['low'])} to {words(found['high'])})."
    )
