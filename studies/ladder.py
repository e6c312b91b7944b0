"""A study of long runs searches on short ones, and confirms its finalists at the full budget."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import stats

from ..generator.engine import Evolution
from ..generator.evaluator import paired_costs
from ..generator.race import Candidate, shared_scores
from .budget import Phase

# The budgets of neighbouring rungs differ by this factor.
STEP = 8
# By default, runs of more work than this get a ladder, which goes down no further than the least.
LONG_WORK, LEAST_WORK = 1.0, 0.1
PREDICTION_TRIALS = 4
# Below this rank correlation, the verdict warns.
WEAK = 0.3


def rung_shares(work: float | None, rungs: int | None) -> list[float]:
    """The shares of a run's work at which the search goes on, the least first."""
    if rungs is None and work and work > LONG_WORK:
        rungs = int(math.log(work / LEAST_WORK, STEP))
    return [STEP**-rung for rung in range(rungs, 0, -1)] if work and rungs else [1.0]


def rung_ends(end: float, weights: Sequence[float]) -> list[float]:
    *lower, whole = itertools.accumulate(weights)
    return [end * part / whole for part in lower] + [end]


def promoted(below: Evolution, seeds: Sequence[Candidate]) -> list[Candidate]:
    """The leaders; and in turn with them, those that may need longer runs to show their worth."""
    turns = itertools.zip_longest(below.leaders(), seeds, below.outsiders())
    return list({c.key: c for turn in turns for c in turn if c}.values())


def prediction(short: Phase, long: Phase, keys: Sequence[str]) -> dict[str, Any]:
    """Spearman's correlation between the designs' places at two budgets."""
    costs = [paired_costs(phase, keys, PREDICTION_TRIALS) for phase in (short, long)]
    long.recall(costs[1])
    sound = [key for key in keys if all(math.inf not in side[key].values() for side in costs)]
    means = []
    for side in costs:
        rivals = [Candidate(key, None, costs=side[key]) for key in sound]  # type: ignore[arg-type]
        means.append(shared_scores(rivals))
    known = len(sound) > 2 and all(np.ptp(side) for side in means)
    correlation = float(stats.spearmanr(*means).statistic) if known else None
    return {"from": short.share, "to": long.share, "designs": len(sound), "rho": correlation}


def prediction_note(steps: Sequence[dict[str, Any]], work: float) -> str:
    measured = [step for step in steps if step["rho"] is not None]
    words = [
        f"{step['rho']:.2f} from {step['from'] * work:.3g} to {step['to'] * work:.3g} work"
        f" ({step['designs']} designs)"
        for step in measured
    ]
    if not words:
        return ""
    weak = " That is weak: a lower `rungs` may find more." * (measured[0]["rho"] < WEAK)
    return f" Shorter runs predicted longer ones by a rank correlation of {', '.join(words)}.{weak}"
