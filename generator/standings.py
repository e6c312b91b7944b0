"""One scale for candidates that have met different trials.

The logarithm of a cost is taken to be the sum of the candidate's standing, the trial's offset and
noise. So large and small instances weigh the same, and no optimum is needed.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from .evaluator import INFEASIBLE_COST
from .race import Candidate

# Below this share of the first good costs, the scale is linear, so that it passes through 0.
LINEAR_SHARE = 1e-3
# By how much an infeasible run is behind the worst feasible one of its trial.
INFEASIBLE_LAG = 0.5
# The offsets and the noise are taken from so many of the best.
REFERENCES = 12


class Standings:
    def __init__(self) -> None:
        self.unit, self.noise = 0.0, 0.0
        self.offsets: dict[int, float] = {}
        self.worst: dict[int, float] = {}

    def level(self, cost: float, trial: int) -> float:
        if cost >= INFEASIBLE_COST:
            return self.worst.get(trial, 0.0) + INFEASIBLE_LAG
        level = math.asinh(cost / self.unit)
        if level > self.worst.get(trial, -math.inf):
            self.worst[trial] = level
        return level

    def residuals(self, candidate: Candidate) -> list[float]:
        offsets, costs = self.offsets, candidate.costs.items()
        return [self.level(cost, t) - offsets[t] for t, cost in costs if t in offsets]

    def rate(self, candidates: Iterable[Candidate]) -> None:
        """Sets their standings."""
        for candidate in candidates:
            own = [] if candidate.failed else self.residuals(candidate)
            candidate.standing = sum(own) / len(own) if own else math.inf

    def begin(self, candidates: Sequence[Candidate]) -> None:
        """The first one's first trial has the offset 0."""
        trial = min(candidates[0].costs)
        costs = [c.costs[trial] for c in candidates if trial in c.costs]
        sizes = [abs(cost) for cost in sorted(costs) if 0 < abs(cost) < INFEASIBLE_COST]
        self.unit, self.offsets = LINEAR_SHARE * (sizes or [1.0])[0], {trial: 0.0}
        self.rate(candidates)

    def bridge(self, candidates: Sequence[Candidate]) -> None:
        """For those that have forgotten all known trials: one keeps the standing that it had. If
        all are new, their trial is taken to be like the last."""
        first = min(candidates, key=lambda candidate: candidate.standing)
        trial, offset = min(first.costs), self.offsets[max(self.offsets)]
        if first.standing < math.inf:
            offset = self.level(first.costs[trial], trial) - first.standing
        self.offsets[trial] = offset

    def calibrate(self, best_first: Sequence[Candidate]) -> None:
        """Fits the offsets of all trials that the best have met, by alternating least squares."""
        best = [c for c in best_first[:REFERENCES] if c.costs and not c.failed]
        if best and not self.offsets:
            self.begin(best)
        if best and not any(candidate.costs.keys() & self.offsets.keys() for candidate in best):
            self.bridge(best)
        for _ in range(2):
            self.rate(best)
            found = defaultdict(list)
            for candidate in (c for c in best if c.standing < math.inf):
                for trial, cost in candidate.costs.items():
                    found[trial].append(self.level(cost, trial) - candidate.standing)
            self.offsets |= {trial: sum(own) / len(own) for trial, own in found.items()}
        self.rate(best)
        freedom = sum(map(len, found.values())) - len(found) - len(best) + 1
        if best and freedom > 0:
            squares = sum((own - c.standing) ** 2 for c in best for own in self.residuals(c))
            self.noise = math.sqrt(squares / freedom)

    def error(self, candidate: Candidate) -> float:
        """The standard error of its standing."""
        return self.noise / math.sqrt(max(1, len(candidate.costs)))

    def typical_cost(self, candidate: Candidate) -> float:
        """What it may be trusted to cost in a trial like the very first: a standard error above
        the estimate, so that luck in a few trials does not count."""
        level = candidate.standing + self.error(candidate)
        return float(f"{self.unit * math.sinh(level):.12g}") if abs(level) < 700 else level
