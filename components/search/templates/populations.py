"""What all searches with a population share: the first members, islands and restarts."""

import math

import numpy as np

from ...control.value import Value
from ...core.arrays import Ints, count_up, highest, lowest, sort_order, sorting_price, total
from ...core.clock import charge
from ...core.component import Component, parameter
from ...core.members import Population, clone, exchange, member, new_population
from ...core.model import copy_genes, load
from ...core.operators import pick
from ...core.rng import uniform
from ...core.status import in_time, offer, open_search, running
from ...native.jit import inline, kernel
from ...native.structs import method
from ..start import build_start
from ..trajectory.kicks import Kick
from .search import Search, improve_working


class Islands(Component, kind="islands", name="ring", cite="Whitley, Rana and Heckendorn 1999"):
    """The population is split into islands, each of which sends its best to the next."""

    count: int = parameter(4, "islands; fewer if one would have under two members", 2, 1000)
    interval: int = parameter(50, "generations between migrations", 1, 10**9)


class PopulationSearch(Search):
    usual_sweeps = 10

    population: int = parameter(100, "members", 2, 100_000)
    improve: Search | None = parameter("none", "improves new members")
    improve_rate: Value = parameter(1, "chance that a child is improved", 0, 1, "improve")
    islands: Islands | None = parameter("none", "splits the population")
    restart: int = parameter(0, "restart after this many generations of no progress", 0, 10**9)
    spread: Kick | None = parameter(
        "none", "makes the other members of kicked copies of one handed over"
    )
    members: Population
    ranking: Ints
    spare: Ints

    def sweep(self) -> int:
        return self.sweep_length or 1

    def key_count(self) -> int:
        return 0

    def prepare(self) -> None:
        super().prepare()
        self.members = new_population(self.model, self.population, self.key_count())
        self.status.population = self.members
        self.ranking, self.spare = np.empty((2, self.population), np.int32)

    @method
    def adopt(self, slot: int) -> None:
        """The genes in this slot were set from outside: by a start, a search or an earlier
        stage."""

    @method
    def populated(self) -> None:
        """The members are all new: at the start, or after a restart."""

    @method
    def generation(self, low: int, high: int) -> None:
        """Take the members from `low` up to `high` one generation on."""
        raise NotImplementedError

    @method
    def search(self, end: float, iterations: int) -> None:
        status = self.status
        open_search(status, end, iterations)
        populate(self, inherit(self))
        evolve(self)
        while running(status):
            populate(self, 0)
            evolve(self)
        load(self.model, status.best.genes, status.best.cost)


@kernel
def inherit(search: PopulationSearch) -> int:
    """Take the working solution, and up to half of the members from an earlier stage."""
    members, model, earlier = search.members, search.model, search.inherited_population
    if math.isinf(model.cost):
        return 0
    copy_genes(model, member(members, 0), model.genes)
    members.costs[0] = model.cost
    count, floor = 1, model.cost
    while earlier and count < members.count // 2:
        # Taking ever higher costs also leaves out copies.
        chosen = -1
        for slot in range(earlier.count):
            if floor < earlier.costs[slot] < (earlier.costs[chosen] if chosen >= 0 else math.inf):
                chosen = slot
        charge(search.clock, 2.0 * earlier.count)
        if chosen < 0 or not in_time(search.status):
            break
        copy_genes(model, member(members, count), member(earlier, chosen))
        floor = members.costs[count] = earlier.costs[chosen]
        count += 1
    return count


@kernel
def populate(search: PopulationSearch, inherited: int) -> None:
    members, status = search.members, search.status
    for slot in range(members.count):
        if slot and not in_time(status):
            members.costs[slot] = math.inf
            continue
        if slot >= inherited > 0 and search.spread:
            load(search.model, member(members, 0), members.costs[0])
            pick(search.spread).kick(status)
            copy_genes(search.model, member(members, slot), search.model.genes)
            members.costs[slot] = search.model.cost
        elif slot >= inherited:
            members.costs[slot] = build_start(search.start, status, member(members, slot))
        if search.improve:
            improve_member(search, slot)
        else:
            offer(status, member(members, slot), members.costs[slot])
            search.adopt(slot)
    search.populated()


@kernel
def improve_member(search: PopulationSearch, slot: int) -> None:
    members, model = search.members, search.model
    load(model, member(members, slot), members.costs[slot])
    improve_working(search.improve, search.status)
    copy_genes(model, member(members, slot), model.genes)
    members.costs[slot] = model.cost
    offer(search.status, model.genes, model.cost)
    search.adopt(slot)


@inline
def finish_child(search: PopulationSearch, slot: int, cost: float) -> None:
    search.members.costs[slot] = cost
    offer(search.status, member(search.members, slot), cost)
    if search.improve and uniform(search.rng) < search.improve_rate.value(search.status):
        improve_member(search, slot)


@kernel
def evolve(search: PopulationSearch) -> None:
    """Breed until it is time to restart: when the sum of all costs has stopped falling."""
    status, size, islands = search.status, search.population, search.islands
    count = min(islands.count, size // 2) if islands else 1
    record, record_at = math.inf, status.iteration
    while running(status) and not 0 < search.restart <= status.iteration - record_at:
        for island in range(count):
            search.generation(island * size // count, (island + 1) * size // count)
        status.iteration += 1
        if islands and status.iteration % islands.interval == 0:
            migrate(search, count)
        if search.restart and total(search.members.costs[:size]) < record:
            record, record_at = total(search.members.costs[:size]), status.iteration
        charge(search.clock, 30)


@kernel
def migrate(search: PopulationSearch, count: int) -> None:
    """Migrants wait in the offspring's slots, so that none travels twice."""
    members, size = search.members, search.population
    for island in range(count):
        low, high = island * size // count, (island + 1) * size // count
        clone(
            search.model,
            members,
            size + (island + 1) % count,
            low + lowest(members.costs[low:high]),
        )
    for island in range(count):
        low, high = island * size // count, (island + 1) * size // count
        exchange(members, size + island, low + highest(members.costs[low:high]))
    charge(search.clock, 3.0 * size)


@kernel
def rank_members(search: PopulationSearch, low: int, high: int) -> None:
    """Put the members' places within this island into `ranking`, best first."""
    ranking = search.ranking[: high - low]
    count_up(ranking)
    sort_order(ranking, search.members.costs[low:high], search.spare)
    charge(search.clock, sorting_price(high - low))
