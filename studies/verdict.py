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
    """In percent of the larger of the two. Against a run that failed, that is all of it."""
    if math.inf in (winner, baseline):
        return 100.0 * ((winner < baseline) - (baseline < winner))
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


def margin(samples: NDArray[np.float64]) -> Any:
    """Half the width of the 95% t-interval of the mean, for each column."""
    count = len(samples)
    return stats.t.ppf(0.975, count - 1) * samples.std(axis=0, ddof=1) / math.sqrt(count)


def gain_row(
    name: str, winner: Mapping[int, float], baseline: Mapping[int, float], instances: int
) -> dict[str, Any]:
    """The mean gain over the trials in which neither failed, with its 95% confidence interval;
    in how many the baseline `failed`; and whether it is `beaten`, failures included."""
    met = sorted(winner.keys() & baseline.keys())
    trials = [t for t in met if math.inf not in (winner[t], baseline[t])]
    gains = grouped_gains(winner, baseline, trials, instances)
    mean = float(gains.mean()) if trials else None
    low = high = None
    if mean is not None and len(gains) > 1:
        low, high = mean - float(margin(gains)), mean + float(margin(gains))
    beaten = low is not None and low > 0
    if len(trials) < len(met):
        sound = all(winner[t] < math.inf for t in met)
        beaten = (beaten and sound) or outranks(winner, baseline, met, instances)
    return {
        "baseline": name,
        "gain": mean,
        "low": low,
        "high": high,
        "pairs": len(trials),
        "unit": "instances" if by_instance(trials, instances) else "runs",
        "failed": sum(baseline[t] == math.inf for t in met),
        "beaten": beaten,
    }


def outranks(
    winner: Mapping[int, float], baseline: Mapping[int, float], trials: list[int], instances: int
) -> bool:
    """With failed runs ranked last: by Wilcoxon's test, or since the baseline fails in half of
    the trials more than the winner does."""
    surplus = sum((baseline[t] == math.inf) - (winner[t] == math.inf) for t in trials)
    gains = grouped_gains(winner, baseline, trials, instances)
    return 2 * surplus >= len(trials) or bool(
        gains.any() and stats.wilcoxon(gains[gains != 0], alternative="greater").pvalue < 0.025
    )


def is_measured(row: dict[str, Any]) -> bool:
    return bool(row["pairs"] or row["failed"])


def gain_of(row: dict[str, Any]) -> float:
    return math.inf if row["gain"] is None else row["gain"]


def best_baseline(rows: list[dict[str, Any]]) -> dict[str, Any] | None:
    """One that is beaten only because it fails comes last."""
    return min(
        filter(is_measured, rows),
        key=lambda row: (row["beaten"] and row["failed"] > 0, gain_of(row)),
        default=None,
    )


def conclusion(rows: list[dict[str, Any]], winner_failures: int, unseen: str = "instances") -> str:
    best = best_baseline(rows)
    failures = f"The winner failed in {winner_failures} test runs; their causes are in run.sqlite."
    if winner_failures and not (best and best["beaten"]):
        return failures
    if not best:
        return "The winner was not tested: that takes test instances, a baseline, and budget left."
    figures = []
    if best["failed"]:
        figures.append(f"that one found no feasible solution in {best['failed']} runs")
    if best["pairs"]:
        where = f"in the other {best['pairs']}, the winner's" if best["failed"] else "its"
        figures.append(f"{where} gain is {best['gain']:.2f}%")
    if best["low"] is not None:
        figures[-1] += f" (95% interval {best['low']:.2f}% to {best['high']:.2f}%)"
    return (
        f"The winner {'beats' if best['beaten'] else 'is no better than'} the best baseline,"
        f" {best['baseline']}, on unseen {unseen}: {'; '.join(figures)}."
        + f" {failures}"
        * bool(winner_failures)
    )
