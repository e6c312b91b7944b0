"""What a generator needs from whoever scores its texts."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Protocol

from ..grammars.grammar import Derivation

# The cost of a run that found no feasible solution, where that is no failure.
INFEASIBLE_COST = 1e100


class BudgetSpent(Exception):
    """The evaluator will run no more."""


class Evaluator(Protocol):
    def enter(self, tree: Derivation, origin: str, parents: Sequence[str]) -> str:
        """Announce a candidate. Returns its key, which equivalent texts share."""

    def run(self, entries: Sequence[tuple[str, int]]) -> Iterator[tuple[tuple[str, int], float]]:
        """The cost of each key in a numbered trial, in any order; infinity for a failure.

        A trial is the same for all candidates. This raises BudgetSpent when it must stop.
        """


def paired_costs(
    evaluator: Evaluator, keys: Sequence[str], trials: int
) -> dict[str, dict[int, float]]:
    """Each key's costs in the first trials, one trial after another until the budget is spent."""
    costs: dict[str, dict[int, float]] = {key: {} for key in keys}
    with contextlib.suppress(BudgetSpent):
        for (key, trial), cost in evaluator.run([(key, i) for i in range(trials) for key in costs]):
            costs[key][trial] = cost
    return costs
