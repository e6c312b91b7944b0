"""A race: candidates meet the same trials, and leave when the evidence is against them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..grammars.grammar import Derivation
from .behaviour import Trait
from .evaluator import Evaluator
from .genome import Genome

# A one-sided t-test at about this level drops a candidate: 10%.
CRITICAL_T = 1.3
# The leaders' noise counts as this many trials in the estimate of a candidate's own.
PRIOR_TRIALS = 4
# Candidates with equal costs in this many trials are taken to differ only in parts that never run.
TWIN_TRIALS = 4


@dataclass(eq=False)
class Candidate:
    key: str
    tree: Derivation
    # Empty for one that is only raced, and never bred.
    genome: Genome = field(default_factory=Genome)
    costs: dict[int, float] = field(default_factory=dict)
    standing: float = math.inf
    # The niches that it can hold, and the terms of its formulas.
    traits: tuple[Trait, ...] = ()
    size: int = 0

    @property
    def failed(self) -> bool:
        return math.inf in self.costs.values()


def fill_in(evaluator: Evaluator, candidates: Sequence[Candidate], trials: Sequence[int]) -> None:
    """Run whichever of these trials a candidate has not met."""
    run_entries(evaluator, [(c, t) for t in trials for c in candidates if t not in c.costs])


def run_entries(evaluator: Evaluator, entries: Sequence[tuple[Candidate, int]]) -> None:
    by_key = {candidate.key: candidate for candidate, _ in entries}
    for (key, trial), cost in evaluator.run([(c.key, trial) for c, trial in entries]):
        by_key[key].costs[trial] = cost
    # Sums must not depend on the order in which runs finish.
    for candidate in by_key.values():
        costs = sorted(candidate.costs.items())
        candidate.costs.clear()
        candidate.costs.update(costs)


def scores(candidates: Sequence[Candidate], trials: Sequence[int]) -> NDArray[np.float64]:
    """Each cost relative to the best in its trial, from 0 up to 2. It needs no known optimum, and
    gives small and large instances the same weight."""
    costs = np.array([[candidate.costs[trial] for trial in trials] for candidate in candidates])
    best = costs.min(axis=0)
    # A ratio says nothing unless costs are positive: lift the best to its own size or, if that
    # is 0, to the typical distance from it.
    if best.min() <= 0:
        typical = np.median((costs - best).clip(max=1e15), axis=0).clip(1e-9)
        scale = np.where(best < 0, -best, typical)
        costs = costs + np.where(best > 0, 0, scale - best)
        best = costs.min(axis=0)
    return 2 * (costs - best) / np.maximum(np.abs(costs) + np.abs(best), 1e-300)


def shared_trials(candidates: Sequence[Candidate]) -> list[int]:
    return sorted(set.intersection(*(set(c.costs) for c in candidates))) if candidates else []


def shared_scores(candidates: Sequence[Candidate]) -> list[float]:
    """The mean score of each, in the trials that all have met."""
    trials = [] if any(c.failed for c in candidates) else shared_trials(candidates)
    return scores(candidates, trials).mean(axis=1).tolist() if trials else [0.0] * len(candidates)


def ranked(candidates: Sequence[Candidate]) -> list[Candidate]:
    """By mean score in the trials that all have met; on a tie, the simpler first."""
    sound = [candidate for candidate in candidates if candidate.costs and not candidate.failed]
    if not sound:
        return []
    # After an interruption, some have met trials that others have not.
    shared = shared_trials(sound)
    if not shared:
        return ranked([c for c in sound if c.costs.keys() >= sound[0].costs.keys()])
    means = scores(sound, shared).mean(axis=1).round(12)
    order = sorted(range(len(sound)), key=lambda i: (means[i], len(sound[i].key), sound[i].key))
    return [sound[i] for i in order]


def t_values(
    table: NDArray[np.float64], rival: int, leaders: NDArray[np.intp]
) -> NDArray[np.float64]:
    """For each row of scores, the paired t-statistic of being worse than the rival's row.

    A candidate's variance is blended with that among the leaders, so that one or two trials can
    already tell a hopeless one.
    """
    count = table.shape[1]
    differences = table - table[rival]
    prior = 2 * table[leaders].var(axis=0, ddof=1).mean() if len(leaders) > 1 else 0.0
    squares = count * differences.var(axis=1)
    variances = (PRIOR_TRIALS * prior + squares) / (PRIOR_TRIALS + count - 1)
    return differences.mean(axis=1) / np.maximum(np.sqrt(variances / count), 1e-12)


def without_twins(best_first: list[Candidate], trials: Sequence[int]) -> list[Candidate]:
    if len(trials) < TWIN_TRIALS:
        return best_first
    firsts: dict[tuple[float, ...], Candidate] = {}
    for candidate in best_first:
        firsts.setdefault(tuple(candidate.costs[trial] for trial in trials), candidate)
    return list(firsts.values())


def race(
    evaluator: Evaluator,
    elites: list[Candidate],
    challengers: list[Candidate],
    trials: Sequence[int],
    places: int,
) -> list[Candidate]:
    """The best `places` candidates after all trials, which are met in the order given.

    A challenger leaves once it is significantly worse than the middle one of those places. As the
    trials double, so does the share that must leave anyway: ties would cost without end. Of
    twins, only the simplest stays.
    """
    entered, met = len(challengers), 0
    fill_in(evaluator, elites, trials)
    elites = [elite for elite in elites if not elite.failed]
    while challengers and met < len(trials):
        met = min(len(trials), 2 * met or 1)
        fill_in(evaluator, challengers, trials[:met])
        field = elites + [challenger for challenger in challengers if not challenger.failed]
        if not field:
            break
        table = scores(field, trials[:met])
        order = np.lexsort(([len(candidate.key) for candidate in field], table.mean(axis=1)))
        t = t_values(table, order[min(places // 2, len(field) - 1)], order[:places])
        room = max(2, places - len(elites), entered // met) if met < len(trials) else entered
        hopeful = [field[i] for i in order if t[i] < CRITICAL_T]
        challengers = [c for c in without_twins(hopeful, trials[:met]) if c not in elites][:room]
    return without_twins(ranked(elites + challengers), trials)[:places]
