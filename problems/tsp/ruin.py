"""Ruin and recreate on a tour, in time for the part that changes."""

import numpy as np

from ...components.core.arrays import Flags, Floats, Ints, IntTable, sort_order, sorting_price
from ...components.core.clock import charge
from ...components.core.component import parameter
from ...components.core.queues import push
from ...components.core.rng import below, shuffle, uniform
from ...components.native.jit import inline, kernel
from ...components.native.structs import method
from ...components.search.trajectory.ruin import Recreate, Ruin
from .neighbours import Candidates, candidate_lists
from .rejoin import write_cities
from .tour import Tour, beside, city_at, leg, position_of, wrapped

NOT_EDITED = -1


class NearbyRuin(Ruin, name="nearby", cite="Schrimpf et al. 2000"):
    """A random city and those around it, in a random order."""

    model: Tour
    candidates: Candidates
    taken: Flags

    def prepare(self) -> None:
        self.candidates = candidate_lists(self.model, 8)
        self.taken = np.zeros(self.model.size, np.uint8)

    @method
    def choose(self, chosen: Ints) -> None:
        """Breadth first over the candidates; the tour's own edges make sure that all are
        reached."""
        chosen[0] = below(self.rng, self.model.size)
        self.taken[chosen[0]] = 1
        count = 1
        for city in chosen:
            if count == len(chosen):
                break
            for other in self.candidates.cities[city]:
                count = add_unless_taken(self, chosen, count, other)
            count = add_unless_taken(self, chosen, count, beside(self.model, city, 1))
        for city in chosen:
            self.taken[city] = 0
        shuffle(self.rng, chosen)
        charge(self.clock, 30 + 15.0 * len(chosen))


@inline
def add_unless_taken(ruin: NearbyRuin, chosen: Ints, count: int, city: int) -> int:
    if count == len(chosen) or ruin.taken[city]:
        return count
    chosen[count], ruin.taken[city] = city, 1
    return count + 1


class CheapestCityInsertion(Recreate, name="cheapest", cite="Christiaens and Vanden Berghe 2020"):
    """Each city goes where it adds least: beside a candidate, or where it came from."""

    model: Tour
    neighbours: int = parameter(8, "candidates of each city", 1, 100)
    blink: float = parameter(0, "chance that a place is overlooked", 0, 1)
    candidates: Candidates
    # The cities before and after each city, where they differ from the tour's arrays.
    links: IntTable
    removed: Flags
    edited: Ints
    edit_count: int
    places: Floats
    spare: Ints

    def prepare(self) -> None:
        size = self.model.size
        self.candidates = candidate_lists(self.model, self.neighbours)
        self.links = np.full((size, 2), NOT_EDITED, np.int32)
        self.removed = np.zeros(size, np.uint8)
        self.edited, self.spare = np.empty((2, size), np.int32)
        self.places = np.empty(size)

    @method
    def rebuild(self, chosen: Ints) -> None:
        tour = self.model
        chosen = chosen[: max(0, tour.size - 2)]
        for city in chosen:
            before, after = linked(self, city, 0), linked(self, city, 1)
            edit(self, city)
            join_cities(self, before, after)
            self.removed[city] = 1
            tour.cost -= detour(tour, before, city, after)
        for city in chosen:
            before = cheapest_place(self, city)
            after = linked(self, before, 1)
            join_cities(self, before, city)
            join_cities(self, city, after)
            self.removed[city] = 0
            tour.cost += detour(tour, before, city, after)
        charge(self.clock, len(chosen) * (60 + 6 * tour.distances.price))
        if self.edit_count:
            write_edits(self)


@inline
def detour(tour: Tour, before: int, city: int, after: int) -> int:
    return leg(tour, before, city) + leg(tour, city, after) - leg(tour, before, after)


@inline
def linked(state: CheapestCityInsertion, city: int, side: int) -> int:
    other = state.links[city, side]
    return beside(state.model, city, 2 * side - 1) if other == NOT_EDITED else int(other)


@kernel
def edit(state: CheapestCityInsertion, city: int) -> None:
    if state.links[city, 0] == NOT_EDITED:
        tour = state.model
        state.links[city, 0], state.links[city, 1] = beside(tour, city, -1), beside(tour, city, 1)
        state.edited[state.edit_count], state.places[city] = city, position_of(tour, city)
        state.edit_count += 1


@inline
def join_cities(state: CheapestCityInsertion, a: int, b: int) -> None:
    edit(state, a)
    edit(state, b)
    state.links[a, 1], state.links[b, 0] = b, a


@kernel
def cheapest_place(state: CheapestCityInsertion, city: int) -> int:
    """The city to insert after."""
    tour, best = state.model, linked(state, city, 0)
    while state.removed[best]:
        best = linked(state, best, 0)
        charge(state.clock, 3)
    least = detour(tour, best, city, linked(state, best, 1))
    for other in state.candidates.cities[city]:
        if not state.removed[other]:
            for side in range(2):
                before = other if side else linked(state, other, 0)
                cost = detour(tour, before, city, linked(state, before, 1))
                if cost < least and uniform(state.rng) >= state.blink:
                    best, least = before, cost
            charge(state.clock, 12 + 6 * tour.distances.price)
    return best


@kernel
def write_edits(state: CheapestCityInsertion) -> None:
    """Rewrite the tour, all but the longest stretch in which no city was edited."""
    tour, edited = state.model, state.edited[: state.edit_count]
    sort_order(edited, state.places, state.spare)
    first, kept = 0, 0
    for i in range(len(edited)):
        here = position_of(tour, edited[i])
        gap = wrapped(here - position_of(tour, edited[i - 1]) - 1, tour.size)
        if gap >= kept:
            first, kept = here, gap
    city = city_at(tour, first)
    for i in range(tour.size - kept):
        tour.rewritten[i] = city
        city = linked(state, city, 1)
    write_cities(tour, first, tour.size - kept)
    for city in edited:
        state.links[city, 0] = state.links[city, 1] = NOT_EDITED
        push(tour.awake, city)
    state.edit_count = 0
    charge(state.clock, sorting_price(len(edited)) + 5.0 * (tour.size - kept))
