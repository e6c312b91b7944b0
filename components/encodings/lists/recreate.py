"""Cheapest insertion: as a recreate, and as a start."""

import numpy as np

from ...core.arrays import (
    Flags,
    Floats,
    FloatTable,
    Ints,
    copy_into,
    count_up,
    fill,
    sort_order,
    sorting_price,
)
from ...core.clock import charge, expired
from ...core.component import parameter
from ...core.model import copy_genes, overwrite
from ...core.rng import below, shuffle, uniform
from ...formulas.bytecode import Bytecode, calculate
from ...native.jit import kernel
from ...native.structs import method
from ...pricing.model import freshen
from ...pricing.neighbours import MOST_NEIGHBOURS
from ...search.start import Start
from ...search.trajectory.ruin import Recreate
from .edits import conclude, insert_element, keep_totals, remove_elements
from .insertion import Inserter, new_inserter
from .model import END, LEFT_OUT, NOWHERE, ListModel, vacancy
from .overload import force_in, shed
from .plans import Plan, add_element, first_side, new_plan

MOST_FORCED = 6
FURTHER_HELP = "unless the excess is a mere load, try only about so many places more; 0: all"


class CheapestInsertion(Recreate, name="cheapest", cite="Christiaens and Vanden Berghe 2020"):
    """In rising order of a formula, each element goes to its cheapest place; an optional one only
    if that gains. The formula knows random, and the cost and the excess of a list that holds the
    element alone, each from 0 to 1."""

    variables = ("random", "cost", "excess")
    priority: Bytecode = parameter(None, "the formula")
    neighbours: int = parameter(
        0, "given a distance, first try beside this many nearest; 0: all places", 0, MOST_NEIGHBOURS
    )
    blink: float = parameter(0.01, "the chance that a place is overlooked", 0, 1)
    extra: int = parameter(0, "elements that were left out and are tried too", 0, 10**9)
    thrift: float = parameter(
        0, "those that gain less than up to this for a unit of excess wait until last", 0, 1000
    )
    overload: float = parameter(
        0, "the chance that a few left-out elements are first forced in, and others dropped", 0, 1
    )
    further: int = parameter(0, FURTHER_HELP, 0, 10**9)
    model: ListModel
    inserter: Inserter
    # By element: the variables cost and excess, and its priority.
    traits: FloatTable
    keys: Floats
    waiting: Ints
    spare: Ints
    taken: Flags

    def prepare(self) -> None:
        model, size = self.model, self.model.size
        self.inserter = new_inserter(model, self.neighbours, self.blink, self.further)
        self.keys, self.taken = np.empty(size), np.zeros(size, np.uint8)
        self.waiting, self.spare = np.empty((2, size), np.int32)
        self.traits = np.empty((size, 2))
        grade_alone(model, new_plan(), self.traits)
        self.traits -= self.traits.min(axis=0)
        self.traits /= self.traits.max(axis=0).clip(1e-300)

    @method
    def rebuild(self, chosen: Ints) -> None:
        model, slots = self.model, self.priority.slots
        freshen(model)
        copy_into(self.waiting, chosen)
        remove_elements(model, chosen)
        loose = len(chosen)
        if model.optional and self.overload and uniform(self.rng) < self.overload:
            loose = overload_lists(self, loose)
        count = add_left_out(self, loose) if model.optional and self.extra and loose else loose
        waiting = self.waiting[:count]
        for element in waiting:
            slots[0], slots[1], slots[2] = (
                uniform(self.rng),
                self.traits[element, 0],
                self.traits[element, 1],
            )
            self.keys[element] = calculate(self.priority, self.clock)
        sort_order(waiting, self.keys, self.spare)
        charge(self.clock, sorting_price(count))
        toll = self.thrift * model.unit_weight * uniform(self.rng)
        deferred = insert_all(self.inserter, waiting, toll, self.spare)
        insert_all(self.inserter, self.spare[:deferred], 0.0, self.spare)
        conclude(model, waiting)


@kernel
def grade_alone(model: ListModel, plan: Plan, grades: FloatTable) -> None:
    for element in range(model.size):
        first_side(plan, 0)
        add_element(plan, element)
        grades[element, 0], grades[element, 1] = model.grade_side(plan, 0)


@kernel
def overload_lists(recreate: CheapestInsertion, count: int) -> int:
    """Of the first `count` that wait, those that are forced in wait no more, and those that are
    dropped join them. Returns how many wait."""
    model, waiting, spare = recreate.model, recreate.waiting, recreate.spare
    forced = spare[: force_in(recreate.inserter, MOST_FORCED, spare)]
    kept = 0
    for element in waiting[:count]:
        waiting[kept] = element
        kept += model.homes[element] == NOWHERE
    return kept + shed(recreate.inserter, forced, waiting[kept:])


@kernel
def add_left_out(recreate: CheapestInsertion, count: int) -> int:
    """To the first `count` that wait; half of them, if possible, from among their neighbours.
    Returns how many wait."""
    model, waiting, taken, pool = recreate.model, recreate.waiting, recreate.taken, recreate.spare
    nearest, removed, goal, pooled = recreate.inserter.nearest, count, count + recreate.extra, 0
    for element in waiting[:removed]:
        taken[element] = 1
    for _ in range(2 * min(recreate.extra, model.size) if nearest.shape[1] else 0):
        rank = int(nearest.shape[1] * uniform(recreate.rng) ** 3)
        element = nearest[waiting[below(recreate.rng, removed)], rank]
        if model.homes[element] == NOWHERE and not taken[element] and 2 * count < removed + goal:
            waiting[count], taken[element] = element, 1
            count += 1
    for element in range(model.size):
        if model.homes[element] == NOWHERE and not taken[element]:
            pool[pooled] = element
            pooled += 1
    while pooled and count < goal:
        drawn = below(recreate.rng, pooled)
        waiting[count], pool[drawn] = pool[drawn], pool[pooled - 1]
        count, pooled = count + 1, pooled - 1
    fill(taken, 0)
    charge(model.clock, 1.0 * model.size + 12.0 * (count - removed))
    return count


@kernel
def insert_all(inserter: Inserter, elements: Ints, toll: float, deferred: Ints) -> int:
    """Optional elements that gain, but less than `toll` for a unit of excess, are put in
    `deferred`. Returns how many they are."""
    model, count = inserter.model, 0
    keep_totals(model)
    for element in elements:
        if model.optional and expired(model.clock):
            break
        inserter.find(element)
        if inserter.index == NOWHERE:
            # Every place was overlooked, or none has a cost.
            inserter.index, inserter.place = vacancy(model) % model.count, 0
        if model.optional and not inserter.rise <= 0:
            continue
        if model.optional and inserter.rise + toll * inserter.excess_rise > 0:
            deferred[count] = element
            count += 1
        else:
            insert_element(model, element, inserter.index, inserter.place)
            keep_totals(model)
    return count


@kernel
def clear_lists(model: ListModel) -> None:
    """Leave out every element of the working solution."""
    fill(model.genes[: model.size], LEFT_OUT)
    fill(model.genes[model.size :], END)
    overwrite(model, model.genes, 0, len(model.genes))
    model.refresh()


class InsertionStart(Start, name="insertion"):
    """In a random order, each element goes to its cheapest place."""

    neighbours: int = parameter(
        0, "given a distance, first try beside this many nearest; 0: all places", 0, MOST_NEIGHBOURS
    )
    further: int = parameter(0, FURTHER_HELP, 0, 10**9)
    model: ListModel
    inserter: Inserter
    order: Ints

    def prepare(self) -> None:
        self.inserter = new_inserter(self.model, self.neighbours, 0.0, self.further)
        self.order = np.empty(self.model.size, np.int32)

    @method
    def build(self, genes: Ints) -> None:
        model = self.model
        count_up(self.order)
        shuffle(self.rng, self.order)
        clear_lists(model)
        insert_all(self.inserter, self.order, 0.0, self.order)
        conclude(model, self.order)
        copy_genes(model, genes, model.genes)
