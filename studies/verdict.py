"""The winner against the baselines, on the test instances."""

import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import stats

# With fewer instances, the interval is over runs, and speaks of these instances only.
ENOUGH_INSTANCES = 5


def gain(winner: float, baseline: float) -> float:
    """In percent of the larger of the two."""
    return 100 * (baseline - winner) / max(abs(baseline), abs(winner), 1e-300)


def gain_row(
    name: str, winner: Mapping[int, float], baseline: Mapping[int, float], instances: int
) -> dict[str, Any]:
    """The mean gain over the trials that both finished, with its 95% confidence interval."""
    trials = [t for t in sorted(winner) if math.isfinite(winner[t] + baseline.get(t, math.inf))]
    by_instance = len({trial % instances for trial in trials}) >= ENOUGH_INSTANCES
    groups = defaultdict(list)
    for trial in trials:
        groups[trial % instances if by_instance else trial].append(
            gain(winner[trial], baseline[trial])
        )
    gains = np.array([np.mean(group) for group in groups.values()])
    mean = float(gains.mean()) if trials else None
    low = high = None
    if mean is not None and len(gains) > 1:
        margin = float(
            stats.t.ppf(0.975, len(gains) - 1) * gains.std(ddof=1) / math.sqrt(len(gains))
        )
        low, high = mean - margin, mean + margin
    unit = "instances" if by_instance else "runs"
    return {
        "baseline": name,
        "gain": mean,
        "low": low,
        "high": high,
        "pairs": len(trials),
        "unit": unit,
    }


def conclusion(rows: list[dict[str, Any]], winner_failures: int) -> str:
    if winner_failures:
        return f"The winner failed in {winner_failures} test runs; their causes are in run.sqlite."
    measured = [row for row in rows if row["gain"] is not None]
    if not measured:
        return "The winner was not tested: that takes test instances, a baseline, and budget left."
    best = min(measured, key=lambda row: row["gain"])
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
