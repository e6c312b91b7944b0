"""Makes a winner's formulas readable: simplifies them, drops what does not matter, and rounds their
constants, each as far as a test allows."""

import contextlib
import math
from collections.abc import Callable, Mapping

from ..evaluators.running.probing import RuleProbe
from ..generator.algebra import Tree, collected, terms
from ..generator.behaviour import States
from ..generator.evaluator import BudgetSpent
from ..generator.race import Candidate, fill_in, scores
from ..generator.shortening import act_alike, roundings, shortenings
from .budget import Phase, design_key

# The trials after which a change is judged. Equal costs in so many end its test.
LOOKS, TWIN_TRIALS = (2, 4, 8, 16, 32, 64, 128, 256, 512), 16
# In standard errors: the loss at which a change is given up, and that which it may have at the end.
CLEAR_LOSS, ALLOWED_LOSS = 2.0, 0.5
# A change that hardly shows in the outputs only has to escape a clear loss in so many trials.
SLIGHT_TRIALS = 32
# Of the runs, for dropping parts; and at most for one change.
SHORTENING_SHARE, CHANGE_SHARE = 0.6, 0.08


class Polisher:
    """Every change is tested against the first winner, so that small losses do not add up."""

    def __init__(
        self,
        evaluator: Phase,
        probe: RuleProbe,
        winner: Candidate,
        states: Mapping[str, States],
        runs: int,
    ) -> None:
        self.evaluator, self.probe, self.states, self.runs = evaluator, probe, states, runs
        self.first = self.present = Candidate(winner.key, winner.tree)
        self.refused: set[tuple[str, Tree]] = set()
        self.looks = [look for look in LOOKS if look <= max(LOOKS[1], CHANGE_SHARE * runs)]

    def holds_up(self, changed: Candidate, slight: bool) -> bool:
        for met in self.looks:
            fill_in(self.evaluator, [self.first], range(met))
            fill_in(self.evaluator, [changed], range(met))
            if changed.failed or self.first.failed:
                return False
            if met >= TWIN_TRIALS and changed.costs.items() <= self.present.costs.items():
                changed.costs = self.present.costs
                return True
            own, other = scores([changed, self.first], range(met))
            loss, error = (own - other).mean(), (own - other).std(ddof=1) / math.sqrt(met)
            if loss > (CLEAR_LOSS + 8 / met) * error:
                return False
            if slight and met >= SLIGHT_TRIALS:
                return True
        return bool(loss <= ALLOWED_LOSS * error)

    def change_once(self, changes: Callable[[str, Tree], list[Tree]], last_run: float) -> bool:
        """Takes the first change that holds up, of those that save the most terms."""
        problem, budget = self.evaluator.problem, self.evaluator.budget
        options = [
            (terms(new) - terms(formula), name, new, formula)
            for name, formula in self.probe.formulas(self.present.key).items()
            for new in changes(name, formula)
            if (name, new) not in self.refused
        ]
        for _, name, new, formula in sorted(options, key=lambda option: option[0]):
            if budget.runs >= last_run:
                break
            self.refused.add((name, new))
            text = self.probe.with_formula(self.present.key, name, new)
            changed = Candidate(design_key(text, problem), self.first.tree)
            if changed.key not in (self.present.key, self.first.key):
                budget.store.add_design(changed.key, "polishing", (self.present.key,), None)
                slight = name in self.states and act_alike(formula, new, self.states[name])
                if self.holds_up(changed, slight):
                    self.present = changed
                    return True
        return False

    def change(self, changes: Callable[[str, Tree], list[Tree]], share: float = 1.0) -> None:
        last_run = self.evaluator.budget.runs + share * self.runs
        while self.change_once(changes, last_run):
            pass


def polished(
    evaluator: Phase, probe: RuleProbe, winner: Candidate, states: Mapping[str, States], runs: int
) -> str:
    """Without `states`, there is only algebra."""
    polisher = Polisher(evaluator, probe, winner, states, runs)
    with contextlib.suppress(BudgetSpent):
        polisher.change(lambda _, f: [collected(f)] * (terms(collected(f)) < terms(f)))
        if states:
            polisher.change(lambda _, formula: roundings(formula, 4)[:1])
            polisher.change(lambda name, f: shortenings(f, states.get(name)), SHORTENING_SHARE)
            for digits, most in (3, 1), (2, None), (1, None):
                polisher.change(lambda _, f, d=digits, m=most: roundings(f, d)[:m])  # type: ignore[misc]
    return polisher.present.key
