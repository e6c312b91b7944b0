"""How many times the work a baseline needs to match the winner."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import interpolate

from .verdict import grouped_gains, margin

STEP = 3
# The baseline's runs for each trial: with less work, with more, and a further step to one side.
EXTRA_RUNS = 3
# The points at which the gain is interpolated, from the least work to the most.
GRID = 400

Costs = Mapping[int, float]


def matching_share(shares: list[float], gains: NDArray[np.float64]) -> float:
    """Where the winner's gain first falls to 0, along the logarithm of the baseline's work. It is
    0 or infinity if that is beyond the shares that were tried."""
    index = next((i for i, gain in enumerate(gains) if gain <= 0), None)
    if index is None or index == 0:
        return math.inf if index is None else 0.0
    part = gains[index - 1] / (gains[index - 1] - gains[index])
    return float(shares[index - 1] * (shares[index] / shares[index - 1]) ** part)


def matching_range(shares: list[float], gains: NDArray[np.float64]) -> tuple[float, float]:
    """The shares at which a t-test cannot tell the winner's gain from 0 (Fieller 1954). `gains`
    has a column for each share. Nothing is known between two shares, so the range holds both for
    straight lines and for a curve through them all."""
    known = np.log(shares)
    logs = np.union1d(known, np.linspace(known[0], known[-1], GRID))
    grid, lows, highs = np.exp(logs).tolist(), [], []
    for degree in {1, min(2, len(shares) - 1)}:
        curves = interpolate.make_interp_spline(known, gains, degree, axis=1)(logs)
        means, margins = curves.mean(axis=0), margin(curves)
        lows.append(matching_share(grid, means - margins))
        # From the most work down, so that it is the last share at which the winner may lead.
        last = matching_share(grid[::-1], -means[::-1] - margins[::-1])
        highs.append({0.0: math.inf, math.inf: 0.0}.get(last, last))
    return min(lows), max(highs)


def time_factor(
    winner: Costs, baseline: Mapping[float, Costs], instances: int
) -> dict[str, Any] | None:
    """From the baseline's costs at several shares of the winner's work, with a 95% interval."""
    shares = sorted(share for share, costs in baseline.items() if costs)
    every = [winner, *(baseline[share] for share in shares)]
    trials = [
        t for t in sorted(winner) if all(costs.get(t, math.inf) < math.inf for costs in every)
    ]
    if len(trials) < 2 or len(shares) < 2:
        return None
    gains = np.array([grouped_gains(winner, baseline[s], trials, instances) for s in shares]).T
    low, high = matching_range(shares, gains)
    found = {"factor": matching_share(shares, gains.mean(axis=0)), "low": low, "high": high}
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
    (least, most), factor, low, high = (found[key] for key in ("tried", "factor", "low", "high"))
    need = f"{'at most ' * (factor == least)}{'over ' * (factor == most)}{factor:.2g}"
    if low == high == factor and factor in (least, most):
        interval = "with 95% confidence"
    elif (low, high) == (least, most):
        interval = f"too noisy to rule out any factor from {least:.2g} to {most:.2g}"
    elif high == most:
        interval = f"95% interval {low:.2g} or more"
    elif low == least:
        interval = f"95% interval up to {high:.2g}"
    else:
        interval = f"95% interval {low:.2g} to {high:.2g}"
    return f" To match it, {baseline} needs {need} times the work ({interval})."
