"""The trials of a user's own algorithm: its seeds, and the adaptive bounds on its running time."""

import math
import statistics
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ..evaluators.irace.scenario import ScenarioTarget
from ..evaluators.running.jobs import Job, Outcome
from ..evaluators.targets.target import LARGEST_SEED, REJECTED, Capping, Target
from ..generator.evaluator import INFEASIBLE_COST
from .budget import Phase

FIRST_LEADERS = 3
ELITE_TIMES: dict[str, Callable[[list[float]], float]] = {
    "median": statistics.median,
    "mean": statistics.fmean,
    "best": min,
    "worst": max,
}


class TargetPhase(Phase):
    """A job's share is that of the time limit."""

    problem: Target

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        # By key and trial, where later runs depend on them.
        self.costs: dict[str, dict[int, float]] = defaultdict(dict)
        # Those of runs whose cost is not their time, as it need not be in a scenario.
        self.times: dict[str, dict[int, float]] = defaultdict(dict)
        self.leaders: list[str] = []

    def run(self, entries: Sequence[tuple[str, int]]) -> Iterator[tuple[tuple[str, int], float]]:
        """Of a deterministic target, all trials of one instance are the same run."""
        target, period = (
            self.problem,
            len(self.instances) if self.problem.deterministic else 1 << 62,
        )
        asked = defaultdict(list)
        for key, trial in entries:
            asked[key, trial % period].append(trial)
        known = [entry for entry in asked if entry[1] in self.costs.get(entry[0], ())]
        for key, own in known if target.deterministic else ():
            yield from (((key, trial), self.costs[key][own]) for trial in asked.pop((key, own)))
        for (key, own), cost in self.leaders_first(list(asked)):
            if target.deterministic or target.capping:
                self.costs[key][own] = cost
            yield from (((key, trial), cost) for trial in asked[key, own])

    def leaders_first(
        self, entries: list[tuple[str, int]]
    ) -> Iterator[tuple[tuple[str, int], float]]:
        """Their times bound those of the others."""
        if self.problem.capping and self.problem.capping.adaptive and self.name == "search":
            self.leaders = self.elite_keys() or self.best_so_far([key for key, _ in entries])
        first = [entry for entry in entries if entry[0] in self.leaders]
        rest = [entry for entry in entries if entry[0] not in self.leaders]
        for batch in filter(None, (first, rest)):
            yield from super().run(batch)

    def best_so_far(self, keys: list[str]) -> list[str]:
        """They stand in for the elites until the first race has ended."""

        def standing(key: str) -> tuple[int, float]:
            return -len(self.costs[key]), sum(sorted(self.costs[key].values()))

        return sorted(dict.fromkeys(keys), key=standing)[:FIRST_LEADERS]

    def observe(self, key: str, trial: int, outcome: Outcome) -> None:
        target = self.problem
        if isinstance(target, ScenarioTarget) and target.capping and not outcome.failure:
            self.times[key][trial] = outcome.work

    def times_of(self, key: str) -> dict[int, float]:
        return self.costs[key] | self.times[key]

    def job(self, key: str, trial: int) -> Job:
        job, target = super().job(key, trial), self.problem
        if isinstance(target, ScenarioTarget):
            # IDs are given out here, in an order that a resumed study repeats.
            target.number(key)
        seed = job.instance if target.deterministic else job.seed
        job = job._replace(seed=1 + seed % LARGEST_SEED)
        if target.capping and target.capping.adaptive and target.timeout:
            return job._replace(
                share=min(1.0, self.bound(key, trial, target.capping) / target.timeout)
            )
        return job

    def bound(self, key: str, trial: int, capping: Capping) -> float:
        """The time after which the design is behind the elites, over all the trials that it has
        met. Elites themselves are never capped."""
        elites = [self.times_of(own) for own in self.leaders]
        if key in self.leaders or not any(trial in own for own in elites):
            return math.inf

        def usual(met: int) -> float:
            times = [own[met] for own in elites if own.get(met, math.inf) < INFEASIBLE_COST]
            return ELITE_TIMES[capping.among](times) if times else math.inf

        earlier = self.times_of(key).items() if capping.cumulative else ()
        lead = sum(usual(met) - cost for met, cost in sorted(earlier) if usual(met) < math.inf)
        # One that is behind already would be cut at once, which says nothing of it.
        return usual(trial) + max(0.0, lead) + capping.least

    def cost_of(self, outcome: Outcome) -> float:
        """A failure ranks last in its trial, but the design stays: all may fail on one instance."""
        is_race = self.name in ("search", "final") and outcome.failure != REJECTED
        return INFEASIBLE_COST if outcome.failure and is_race else super().cost_of(outcome)
