"""The winner against the baselines, on the test instances."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

# With fewer instances, the interval is over runs, and speaks of these instances only.
ENOUGH_INSTANCES = 5


def gain(winner: float, baseline: float) -> float:
    """In percent of the larger of the two."""
    return 100 * (baseline - winner) / max(abs(baseline), abs(winner), 1e-300)


def by_instance(trials: Sequence[int], instances: int) -> bool:
    return len({trial % instances for trial in trials}) >= ENOUGH_INSTANCES


def grouped_gains(
    winner: Mapping[int, float], baseline: Mapping[int, float], trials: list[int], instances: int
) -> NDArray[np.float64]:
    """The mean gain on each instance or, if they are few, that in each run."""
    groups, grouped = defaultdict(list), by_instance(trials, instances)
    for trial in trials:
        groups[trial % instances if grouped else trial].append(gain(winner[trial], baseline[trial]))
    return np.array([np.mean(group) for group in groups.values()])


def gain_row(
    name: str, winner: Mapping[int, float], baseline: Mapping[int, float], instances: int
) -> dict[str, Any]:
    """The mean gain over the trials that both finished, with its 95% confidence interval."""
    trials = [t for t in sorted(winner) if math.isfinite(winner[t] + baseline.get(t, math.inf))]
    gains = grouped_gains(winner, baseline, trials, instances)
    mean = float(gains.mean()) if trials else None
    low = high = None
    if mean is not None and len(gains) > 1:
        margin = float(
            stats.t.ppf(0.975, len(gains) - 1) * gains.std(ddof=1) / math.sqrt(len(gains))
        )
        low, high = mean - margin, mean + margin
    unit = "instances" if by_instance(trials, instances) else "runs"
    return {
        "baseline": name,
        "gain": mean,
        "low": low,
        "high": high,
        "pairs": len(trials),
        "unit": unit,
    }


def best_baseline(rows: list[dict[str, Any]]) -> dict[str, Any] | None:
    return min((r for r in rows if r["gain"] is not None), key=lambda r: r["gain"], default=None)


def conclusion(rows: list[dict[str, Any]], winner_failures: int) -> str:
    if winner_failures:
        return f"The winner failed in {winner_failures} test runs; their causes are in run.sqlite."
    if not (best := best_baseline(rows)):
        return "The winner was not tested: that takes test instances, a baseline, and budget left."
    figure = f"its gain is {best['gain']:.2f}%"
    if best["low"] is not None:
        figure += f" (95% interval {best['low']:.2f}% to {best['high']:.2f}%)"
    if best["low"] is not None and best["low"] > 0:
        return (
            f"The winner beats the best baseline, {best['baseline']}, on"
            f" unseen instances: {figure}."
        )
    return (
        f"The winner is no better than the best baseline, {best['baseline']}, on"
        f" unseen instances: {figure}."
    )
