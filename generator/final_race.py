"""Chooses one winner among the finalists, on trials that the search never saw."""

import contextlib

import numpy as np

from .evaluator import BudgetSpent, Evaluator
from .race import Candidate, fill_in, ranked, scores, t_values

# Finalists are dropped only on strong evidence: a one-sided test at about 1%.
DECISIVE_T = 2.5
# A simpler design wins if it is within half a standard error of the best.
TIED_T = 0.5
FIRST_TRIALS = 4
MOST_TRIALS = 500


def final_race(evaluator: Evaluator, finalists: list[Candidate], runs: int) -> Candidate | None:
    """`finalists` come best first, and `runs` is the budget. None if all of them fail."""
    # The first round takes about a third of the budget at most.
    alive = [Candidate(c.key, c.tree) for c in finalists[: max(2, runs // (3 * FIRST_TRIALS))]]
    met = 0
    with contextlib.suppress(BudgetSpent):
        while len(alive) > 1 and runs >= len(alive) and met < MOST_TRIALS:
            step = min(max(FIRST_TRIALS, met // 4), runs // len(alive))
            fill_in(evaluator, alive, range(met + step))
            met, runs = met + step, runs - step * len(alive)
            alive = survivors(ranked(alive), met, DECISIVE_T)
    if len(alive) < 2 or not met:
        return alive[0] if alive else None
    tied = survivors(ranked(alive), met, TIED_T)
    return min(tied, key=lambda candidate: len(candidate.key), default=None)


def survivors(best_first: list[Candidate], met: int, critical: float) -> list[Candidate]:
    if not best_first:
        return []
    t = t_values(scores(best_first, range(met)), 0, np.arange(min(3, len(best_first))))
    return [candidate for candidate, value in zip(best_first, t, strict=True) if value < critical]
