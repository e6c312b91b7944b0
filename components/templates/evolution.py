"""The evolutionary algorithm."""

from ..arrays import Ints, hamming
from ..clock import charge
from ..component import parameter
from ..control.value import Value
from ..model import copy_genes, known_cost
from ..native.jit import inline, kernel
from ..native.structs import method
from ..operators import pick
from ..population.members import Population, member, new_population
from ..population.parents import Parents
from ..population.replacement import Replacement
from ..rng import uniform
from ..start import build_start
from ..status import close_search, in_time, offer, open_search, running
from ..variation import Crossover, Mutation
from .search import Search


class Evolution(Search, name="ea", cite="Srour and De Causmaecker, GE-AdEA, Figure 3"):
    """Evolutionary algorithm. An iteration is a generation."""

    population: int = parameter(100, "members", 2, 100_000)
    parents: Parents = parameter("tournament", "chooses who breeds")
    crossover: Crossover | None = parameter("none", "makes a child of two parents")
    crossover_rate: Value = parameter(0.9, "chance of crossing; else the child is a copy", 0, 1)
    mutation: Mutation | None = parameter("none", "changes a child")
    mutation_rate: Value = parameter(0.1, "chance that a child is mutated", 0, 1)
    replacement: Replacement = parameter("generational", "decides who survives")
    members: Population
    unmutated: Ints

    def prepare(self) -> None:
        super().prepare()
        self.members = self.status.population = new_population(self.model, self.population)
        self.unmutated = self.model.genes.copy()

    @method
    def search(self, end: float, iterations: int) -> None:
        status = self.status
        open_search(status, end, iterations)
        populate(self)
        while running(status):
            breed_generation(self, 0, self.population)
            if self.crossover:
                self.crossover.adapt()
            if self.mutation:
                self.mutation.adapt()
            status.iteration += 1
        close_search(status)


@kernel
def populate(ea: Evolution) -> None:
    for i in range(ea.population):
        if i == 0 or in_time(ea.status):
            ea.members.costs[i] = build_start(ea.start, ea.status, member(ea.members, i))


@kernel
def breed_generation(ea: Evolution, low: int, high: int) -> None:
    """One child for each of the members from `low` up to `high`."""
    members, status = ea.members, ea.status
    crossover_rate = ea.crossover_rate.value(status)
    mutation_rate = ea.mutation_rate.value(status)
    for turn in range(high - low):
        if not in_time(status):
            return
        slot = members.count + low + turn
        child = member(members, slot)
        mother = low + ea.parents.choose(members.costs[low:high], 2 * turn)
        father = mother
        if uniform(ea.rng) < crossover_rate:
            father = low + ea.parents.choose(members.costs[low:high], 2 * turn + 1)
        cost = cross_parents(ea, mother, father, child)
        if uniform(ea.rng) < mutation_rate:
            cost = mutate_child(ea, child, cost)
        cost = known_cost(ea.model, child, cost)
        members.costs[slot] = cost
        offer(status, child, cost)
        ea.replacement.admit(members, low, high, slot, mother)
        charge(ea.clock, 20)
    ea.replacement.close(members, low, high)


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
        return mutation.mutate(child, cost)
    before = known_cost(ea.model, child, cost)
    copy_genes(ea.model, ea.unmutated, child)
    after = known_cost(ea.model, child, mutation.next_operator().mutate(child, before))
    mutation.credit(ea.status, ea.unmutated, before, child, after)
    return after
