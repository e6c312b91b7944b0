"""Finds a study's winner: the search on each rung, the final race and the pruning."""

import dataclasses
import math
from typing import Any

from ..evaluators.targets.target import Target
from ..files.errors import InputError
from ..generator.engine import Evolution
from ..generator.final_race import affordable_finalists, final_race, pruned
from ..generator.methods import METHODS
from ..generator.race import Candidate
from ..grammars.grammar import Derivation
from .budget import Phase, StudyBudget, design_key, trial_seed
from .epochs import derivation_in, no_derivation
from .ladder import prediction, promoted, rung_ends
from .plan import USUAL_FINAL_RUNS, Plan
from .polishing import polished

# The methods that can go on from a few elites, with no population around them.
RACES = ("niches", "racing")
# The most runs for polishing a rule, and those that pruning leaves for simplifying by algebra.
POLISHING_RUNS, ALGEBRA_RUNS = 10_000, 8


class WinnerSearch:
    def __init__(self, plan: Plan, budget: StudyBudget) -> None:
        self.plan, self.budget, self.store = plan, budget, budget.store
        self.last_runs, self.deadlines = plan.last_runs(), plan.deadlines()
        self.inherited = [design_key(text, plan.problem) for text in self.store.epoch.elites]
        self.seeds = self.first_seeds()
        self.designer = self.first_designer()
        # The leaders of the rung below, and how well each rung predicted the next.
        self.below: list[Candidate] = []
        self.predictions: list[dict[str, Any]] = []
        self.recorded_elites: list[Candidate] = []

    def first_seeds(self) -> list[Derivation]:
        texts = [*self.store.epoch.elites, *self.store.epoch.retried]
        trees = [derivation_in(self.plan, text, self.store.find_choices(text)) for text in texts]
        return [tree for tree in trees if tree] + self.plan.seeds

    def first_designer(self) -> Evolution:
        plan, epoch = self.plan, self.store.epoch
        # The study's own seed would propose the designs of the first epoch again.
        seed = plan.settings["seed"]
        seed = trial_seed(seed, "epoch", epoch.id) if epoch.id > 1 else seed
        # The random designs of a first generation may have had their turn.
        goes_on = plan.settings["method"] in RACES and len(self.seeds) > len(plan.seeds)
        goes_on = goes_on and epoch.earlier_runs >= plan.search.population
        return self.new_designer(self.rung(0), seed, self.seeds, goes_on)

    def new_designer(
        self, evaluator: Phase, seed: int, seeds: list[Derivation], seeds_alone: bool
    ) -> Evolution:
        plan, search = self.plan, self.plan.search
        if seeds_alone and seeds and plan.settings["method"] in RACES:
            search = dataclasses.replace(search, population=len(seeds))
        method = METHODS[plan.settings["method"]]
        designer = method.evolution(plan.grammar, evaluator, search, seed, seeds, plan.toolbox)
        designer.probe = plan.probe
        evaluator.elite_keys = lambda: [elite.key for elite in designer.elites]
        if isinstance(plan.problem, Target):
            designer.breeder.allows, designer.effective = (
                plan.problem.allows,
                plan.problem.effective,
            )
            designer.capped = bool(plan.problem.capping and plan.problem.capping.adaptive)
        return designer

    def phase(self, name: str, role: str, share: float = 1.0, until: str = "") -> Phase:
        """It has the limits of the phase `until`, if those are not its own."""
        plan, limits = self.plan, (self.last_runs[until or name], self.deadlines[until or name])
        indices, seed = plan.indices(role), plan.settings["seed"]
        return plan.phase_class(name, self.budget, plan.problem, indices, seed, *limits, share)

    def rung(self, index: int, below: int = 0) -> Phase:
        """All rungs get the same work. Its runs may be those of a rung `below`."""
        shares = self.plan.rungs
        phase = self.phase("search", "train", shares[index - below])
        last_run = rung_ends(phase.limits[0], [1 / share for share in shares])[index]
        phase.limits = last_run, rung_ends(phase.limits[1], [1] * len(shares))[index]
        return phase

    def record_elites(self, elites: list[Candidate]) -> None:
        if elites and elites != self.recorded_elites:
            self.store.add_elites(self.budget.runs, [elite.key for elite in elites])
            self.recorded_elites = list(elites)

    def leaders(self) -> list[Candidate]:
        """Inherited elites lead until they have been raced, and stay in for the final race even if
        the search had no budget left for them, or the grammar no longer produces them."""
        own = self.designer.leaders() if self.designer.elites or not self.below else self.below
        inherited = [Candidate(key, no_derivation(self.plan)) for key in self.inherited]
        return own + inherited if self.designer.elites else inherited + own

    def promoted(self) -> list[Candidate]:
        keys = (design_key(tree.text, self.plan.problem) for tree in self.seeds)
        return promoted(self.designer, [*map(Candidate, keys, self.seeds)])

    def climb(self) -> list[Candidate]:
        """The search, on each rung in turn. Returns the finalists."""
        plan, elites = self.plan, self.designer.run()
        for index in range(1, len(plan.rungs)):
            rising, short, long = self.promoted(), self.rung(index, below=1), self.rung(index)
            self.predictions.append(prediction(short, long, [c.key for c in rising]))
            self.below, seed = self.leaders(), trial_seed(plan.settings["seed"], "rung", index)
            self.designer = self.new_designer(long, seed, [c.tree for c in rising], True)
            self.designer.preview = short
            elites = self.designer.run()
        # The leaders of half a generation do not displace inherited elites.
        self.record_elites(self.designer.elites if self.inherited else elites)
        first = self.leaders()[:1] + self.promoted() if plan.has_ladder else []
        return list(
            {c.key: c for c in first + self.leaders() + self.designer.finalists(elites)}.values()
        )

    def runs_left(self, phase: str) -> int:
        """Under a limit of time, as many as the pace so far suggests."""
        budget, work = self.budget, self.plan.budget.work
        if "time" not in self.plan.settings:
            left = self.last_runs[phase] - budget.runs
            return USUAL_FINAL_RUNS if math.isinf(left) else int(left)
        if not (self.plan.has_ladder and work):
            return 10**9
        return int((self.deadlines[phase] - budget.seconds) * budget.work / budget.seconds / work)

    def choose(self) -> str:
        finalists, final = self.climb(), self.phase("final", "validation")
        if self.budget.is_hopeless and isinstance(self.plan.problem, Target):
            finalists = []
        runs = self.runs_left("final")
        if self.plan.has_ladder:
            finalists = finalists[: affordable_finalists(runs)]
            short = self.phase("final", "validation", self.plan.rungs[-1])
            self.predictions.append(prediction(short, final, [c.key for c in finalists]))
        winner = final_race(final, finalists, runs)
        if winner and not self.plan.has_ladder:
            return self.simplified(winner, runs)
        if winner:
            return winner.key
        if self.budget.no_workers:
            raise self.budget.no_workers
        if self.budget.failures:
            cause = self.budget.failures.most_common(1)[0][0]
            raise InputError(f"every design failed, most often like this: {cause}")
        raise InputError("no design was scored within the budget; raise it, or lower work")

    def simplified(self, winner: Candidate, race_runs: int) -> str:
        """Rules are polished, and other designs pruned."""
        plan, evaluator = self.plan, self.phase("final", "validation", until="pruning")
        # A search that ended early leaves budget, of which this takes no more than the race.
        most = min(race_runs, POLISHING_RUNS if plan.of_rules else USUAL_FINAL_RUNS)
        last_run = min(evaluator.limits[0], self.budget.runs + most)
        if not plan.of_rules and winner.tree != no_derivation(plan):
            spared = ALGEBRA_RUNS * bool(plan.probe.formulas(winner.key))
            evaluator.limits = last_run - spared, evaluator.limits[1]
            winner = pruned(evaluator, winner)
        evaluator.limits = last_run, evaluator.limits[1]
        states = plan.probe.states([winner.key]) if plan.of_rules else {}
        return polished(evaluator, plan.probe, winner, states, int(last_run - self.budget.runs))
