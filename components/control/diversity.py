"""Rates that follow the diversity of the population."""

import math

from ..core.arrays import hamming, highest, lowest, total
from ..core.clock import charge
from ..core.component import parameter
from ..core.members import member
from ..core.status import Status
from ..native.jit import kernel
from ..native.structs import method
from .value import Value


class DiversityControl(Value):
    diverse: float = parameter(0.1, "the value at the greatest diversity seen")
    converged: float = parameter(0.5, "the value when no diversity is left")
    peak: float


@kernel
def share_of_peak(control: DiversityControl, diversity: float) -> float:
    control.peak = max(control.peak, diversity)
    return diversity / control.peak if control.peak > 0 else 0.0


class PhenotypeDiversity(DiversityControl, name="phenotype_diversity", cite="GE-AdEA, Table 1"):
    """Follows (d / highest d so far) squared, where d = (mean - best) / (worst - best) of costs."""

    @method
    def value(self, status: Status) -> float:
        spread = 0.0
        if status.population:
            costs = status.population.costs[: status.population.count]
            best, worst = costs[lowest(costs)], costs[highest(costs)]
            if best < worst < math.inf:
                spread = (total(costs) / len(costs) - best) / (worst - best)
            charge(self.clock, 3.0 * len(costs))
        share = share_of_peak(self, spread)
        return self.converged + (self.diverse - self.converged) * share * share


class GenotypeDiversity(DiversityControl, name="genotype_diversity", cite="GE-AdEA, Table 1"):
    """Follows d / highest d so far, where d is the members' mean distance from the best."""

    @method
    def value(self, status: Status) -> float:
        spread = mean_distance(status)
        return self.converged + (self.diverse - self.converged) * share_of_peak(self, spread)


@kernel
def mean_distance(status: Status) -> float:
    """From the best solution to the members or, if there is no population, to the working one.

    It is Euclidean, with each differing gene counted as 1: genes are labels, not amounts.
    """
    population, best = status.population, status.best.genes
    count = population.count if population else 1
    distance = 0.0
    for slot in range(count):
        distance += math.sqrt(
            hamming(member(population, slot) if population else status.model.genes, best)
        )
    charge(status.clock, count * (3 + 0.1 * len(best)))
    return distance / count
