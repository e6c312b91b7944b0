"""The edge assembly crossover itself: many children are tried, and one is born."""

import math

import numpy as np

from ....components.core.arrays import Ints, IntTable, count_up, fill
from ....components.core.clock import charge
from ....components.core.component import parameter
from ....components.core.members import Population, member
from ....components.core.model import UNKNOWN, copy_genes
from ....components.core.rng import shuffle
from ....components.core.status import Status
from ....components.encodings.orders.crossovers import invert
from ....components.native.jit import inline, kernel, view
from ....components.native.structs import method
from ....components.search.trajectory.tabu_list import pair_hash
from ....components.search.variation import Crossover
from ..tour import Tour
from .assembly import Offspring, assemble, new_assembly, undo_edits
from .cycles import Cycles, find_cycles, find_directed_cycles, link_cities, new_cycles


class EdgeAssembly(Crossover, name="eax", cite="Nagata and Kobayashi 2013"):
    """The mother with a cycle of the father's edges. Of many such children, the one that gains most
    for the diversity that it costs; the mother herself if none is shorter."""

    model: Tour
    children: int = parameter(30, "children tried", 1, 1000)
    entropy: bool = parameter("true", "weigh gains against the entropy of the population's edges")
    cycles: Cycles
    assembly: Offspring
    father_links: IntTable
    order: Ints
    # How many members have each edge, by its hash, as counted in the generation `counted_at`.
    frequencies: Ints
    counted_at: int

    def prepare(self) -> None:
        size = self.model.size
        self.cycles, self.assembly = new_cycles(size), new_assembly(self.model)
        self.father_links, self.order = np.empty((size, 2), np.int32), np.empty(size, np.int32)
        self.frequencies = np.zeros(1 << (16 * size).bit_length(), np.int32)
        self.counted_at = -1

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        assembly, best = self.assembly, -1
        if len(child) > 3:
            link_cities(mother, assembly.links)
            link_cities(father, self.father_links)
            invert(mother, assembly.positions)
            charge(self.clock, 2.5 * len(child))
            if assembly.arcs:
                find_directed_cycles(self.cycles, assembly.links, self.father_links, self.clock)
            else:
                find_cycles(self.cycles, assembly.links, self.father_links, self.rng, self.clock)
            best = best_cycle(self, status, mother)
        if best < 0:
            copy_genes(self.model, child, mother)
            return UNKNOWN
        assemble(assembly, mother, cycle_cities(self.cycles, best))
        for edit in range(assembly.edit_count):
            a, b, sign = assembly.edits[edit, 0], assembly.edits[edit, 1], assembly.edits[edit, 2]
            self.frequencies[edge_hash(self, a, b)] += sign
        assembly.edit_count = 0
        links, city = assembly.links, mother[0]
        previous = links[city, 0]
        for i in range(len(child)):
            child[i] = city
            previous, city = city, links[np.uint32(city), 0] + links[np.uint32(city), 1] - previous
        charge(self.clock, 2.5 * len(child))
        return UNKNOWN


@view
def cycle_cities(cycles: Cycles, index: int) -> Ints:
    return cycles.cities[cycles.starts[index] : cycles.starts[index + 1]]


@inline
def edge_hash(eax: EdgeAssembly, a: int, b: int) -> int:
    if not eax.assembly.arcs:
        a, b = min(a, b), max(a, b)
    return pair_hash(a, b, len(eax.frequencies))


@kernel
def best_cycle(eax: EdgeAssembly, status: Status, mother: Ints) -> int:
    population, order = status.population, eax.order[: eax.cycles.count]
    members = population.count if population and eax.entropy else 0
    if population and members and eax.counted_at != status.iteration:
        count_edges(eax, population)
        eax.counted_at = status.iteration
    count_up(order)
    shuffle(eax.rng, order)
    best, best_score = -1, 0.0
    for index in order[: eax.children]:
        score = float(-assemble(eax.assembly, mother, cycle_cities(eax.cycles, index)))
        if score > 0 and members:
            score /= max(1e-9, entropy_loss(eax, members))
        if score > best_score:
            best, best_score = index, score
        undo_edits(eax.assembly)
    return best


@kernel
def count_edges(eax: EdgeAssembly, population: Population) -> None:
    fill(eax.frequencies, 0)
    for slot in range(population.count):
        tour = member(population, slot)
        previous = tour[-1]
        for city in tour:
            eax.frequencies[edge_hash(eax, previous, city)] += 1
            previous = city
    charge(eax.clock, eax.model.size * (2 + 1.5 * population.count))


@inline
def entropy_term(count: int, members: int) -> float:
    return -count / members * math.log(count / members) if count > 0 else 0.0


@kernel
def entropy_loss(eax: EdgeAssembly, members: int) -> float:
    """If the child took its mother's place."""
    edits, loss = eax.assembly.edits[: eax.assembly.edit_count], 0.0
    for edit in range(len(edits)):
        place = edge_hash(eax, edits[edit, 0], edits[edit, 1])
        loss += entropy_term(eax.frequencies[place], members)
        eax.frequencies[place] += edits[edit, 2]
        loss -= entropy_term(eax.frequencies[place], members)
    for edit in range(len(edits)):
        eax.frequencies[edge_hash(eax, edits[edit, 0], edits[edit, 1])] -= edits[edit, 2]
    charge(eax.clock, 25.0 * len(edits))
    return loss
