"""The evolutionary algorithm."""

from ...control.value import Value
from ...core.arrays import Ints, hamming
from ...core.clock import charge
from ...core.component import parameter
from ...core.members import member
from ...core.model import copy_genes, known_cost
from ...core.operators import pick
from ...core.rng import uniform
from ...core.status import in_time, note_success
from ...native.jit import inline
from ...native.structs import method
from ..population.parents import Parents
from ..population.replacement import Replacement
from ..variation import Crossover, Mutation
from .populations import PopulationSearch, finish_child


class Evolution(PopulationSearch, name="ea", cite="Srour and De Causmaecker, GE-AdEA, Figure 3"):
    """Evolutionary algorithm; with `improve`, a memetic one. An iteration is a generation."""

    parents: Parents = parameter("tournament", "chooses who breeds")
    crossover: Crossover | None = parameter("none", "makes a child of two parents")
    crossover_rate: Value = parameter(
        0.9, "chance of crossing; else the child is a copy", 0, 1, "crossover"
    )
    mutation: Mutation | None = parameter("none", "changes a child")
    mutation_rate: Value = parameter(0.1, "chance that a child is mutated", 0, 1, "mutation")
    replacement: Replacement = parameter("generational", "decides who survives")
    unmutated: Ints

    def prepare(self) -> None:
        super().prepare()
        self.parents.make_room(self.population)
        self.replacement.make_room(self.population)
        self.unmutated = self.model.genes.copy()

    @method
    def generation(self, low: int, high: int) -> None:
        members, status, costs = self.members, self.status, self.members.costs
        crossover_rate = self.crossover_rate.value(status)
        mutation_rate = self.mutation_rate.value(status)
        for turn in range(high - low):
            if not in_time(status):
                return
            slot = members.count + low + turn
            child = member(members, slot)
            mother = father = low + self.parents.choose(costs[low:high], 2 * turn)
            if uniform(self.rng) < crossover_rate:
                father = low + self.parents.choose(costs[low:high], 2 * turn + 1)
            cost = cross_parents(self, mother, father, child)
            if uniform(self.rng) < mutation_rate:
                cost = mutate_child(self, child, cost)
            finish_child(self, slot, known_cost(self.model, child, cost))
            note_success(status, costs[slot] < costs[mother])
            self.replacement.admit(status, members, low, high, slot, mother)
            charge(self.clock, 35)
        self.replacement.close(status, members, low, high)
        if self.crossover:
            self.crossover.adapt()
        if self.mutation:
            self.mutation.adapt()


@inline
def cross_parents(ea: Evolution, mother: int, father: int, child: Ints) -> float:
    members, crossover = ea.members, ea.crossover
    first, second = member(members, mother), member(members, father)
    cost, other_cost = members.costs[mother], members.costs[father]
    # Equal parents can only have their copy as a child, and most are equal late in a run.
    if not crossover or mother == father or (cost == other_cost and hamming(first, second) == 0):
        copy_genes(ea.model, child, first)
        return cost
    result = pick(crossover).cross(ea.status, first, second, child)
    if crossover.adaptive:
        result = known_cost(ea.model, child, result)
        better = first if cost <= other_cost else second
        crossover.credit(ea.status, better, min(cost, other_cost), child, result)
    return result


@inline
def mutate_child(ea: Evolution, child: Ints, cost: float) -> float:
    mutation = ea.mutation
    if not mutation:
        return cost
    if not mutation.adaptive:
        return mutation.mutate(ea.status, child, cost)
    before = known_cost(ea.model, child, cost)
    copy_genes(ea.model, ea.unmutated, child)
    after = known_cost(ea.model, child, mutation.next_operator().mutate(ea.status, child, before))
    mutation.credit(ea.status, ea.unmutated, before, child, after)
    return after
