"""Chooses one winner among the finalists, on trials that the search never saw."""

import contextlib

import numpy as np

from ..grammars.grammar import Derivation
from .evaluator import BudgetSpent, Evaluator
from .pruning import prunings
from .race import TWIN_TRIALS, Candidate, fill_in, ranked, scores, t_values

# Finalists are dropped only on strong evidence: a one-sided test at about 1%.
DECISIVE_T = 2.5
# A simpler design wins if it is within half a standard error of the best.
TIED_T = 0.5
FIRST_TRIALS = 4
MOST_TRIALS = 500
# A cut must hold up over so many trials, and take at least 2% off the text.
CUT_TRIALS, MOST_KEPT = 24, 0.98


def affordable_finalists(runs: int) -> int:
    """The first round takes about a third of the budget at most."""
    return max(2, runs // (3 * FIRST_TRIALS))


def final_race(evaluator: Evaluator, finalists: list[Candidate], runs: int) -> Candidate | None:
    """`finalists` come best first, and `runs` is the budget. None if all of them fail."""
    alive = [Candidate(c.key, c.tree) for c in finalists[: affordable_finalists(runs)]]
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


def pruned(evaluator: Evaluator, winner: Candidate) -> Candidate:
    """Parts are cut out, the largest first, until each that is left earns its place or the budget
    is spent."""
    tried = {winner.key}
    with contextlib.suppress(BudgetSpent):
        cuts = shortest_first(winner)
        while cuts:
            tree = cuts.pop(0)
            cut = Candidate(evaluator.enter(tree, "pruning", (winner.key,)), tree)
            if cut.key not in tried and len(cut.key) < len(winner.key):
                tried.add(cut.key)
                if holds_up(evaluator, cut, winner):
                    winner, cuts = cut, shortest_first(cut)
    return winner


def shortest_first(candidate: Candidate) -> list[Derivation]:
    return sorted(prunings(candidate.tree, MOST_KEPT), key=lambda tree: len(tree.text))


def holds_up(evaluator: Evaluator, cut: Candidate, whole: Candidate) -> bool:
    """It must be level or ahead at every look, since small losses would add up."""
    for met in (1, 2, TWIN_TRIALS, CUT_TRIALS // 2, CUT_TRIALS):
        fill_in(evaluator, [whole, cut], range(met))
        if cut.failed or whole.failed:
            return False
        own, other = scores([cut, whole], range(met))
        if (own - other).mean() > 0:
            return False
        if met >= TWIN_TRIALS and (own == other).all():
            break
    return True
