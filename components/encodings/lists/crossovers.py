"""Crossovers of lists."""

import numpy as np

from ...core.arrays import Flags, Ints, IntTable, fill, highest
from ...core.clock import charge
from ...core.component import parameter
from ...core.model import copy_genes, overwrite
from ...core.rng import below, shuffle, uniform
from ...core.status import Status
from ...native.jit import kernel
from ...native.structs import method
from ...search.variation import Crossover
from ..orders.crossovers import OrderCrossover, cross_in_order
from .edits import conclude, fill_list, remove_elements
from .insertion import Inserter, new_inserter
from .model import NOWHERE, ListModel, vacancy
from .recreate import insert_all
from .split import Splitter, giant_tour, new_splitter, split


class GiantTourCrossover(OrderCrossover, name="ox", cite="Prins 2004"):
    """Order crossover of the parents' lists end to end, cut into the best lists again."""

    model: ListModel
    splitter: Splitter
    tours: IntTable

    def prepare(self) -> None:
        super().prepare()
        self.splitter = new_splitter(self.model)
        self.tours = np.empty((3, self.model.size), np.int32)

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        giant_tour(self.model, mother, self.tours[0])
        giant_tour(self.model, father, self.tours[1])
        cross_in_order(self, self.tours[0], self.tours[1], self.tours[2])
        return split(self.splitter, self.tours[2], child)


class ListExchange(Crossover, name="list_exchange", cite="Nagata and Kobayashi 2010"):
    """The mother, with some neighbouring lists of the father's in place of those most like them.
    The elements that this displaces go to their cheapest places."""

    share: float = parameter(0.5, "at most this share of the father's lists", 0, 1)
    model: ListModel
    inserter: Inserter
    # Of each element, its list in the father; and whether each such list has been given.
    father_homes: Ints
    given: Flags
    gift: Ints
    overlaps: Ints
    loose: Ints
    is_loose: Flags

    def prepare(self) -> None:
        model = self.model
        self.inserter = new_inserter(model, 10, 0.0)
        self.father_homes, self.gift, self.loose = np.empty((3, model.size), np.int32)
        self.given, self.overlaps = np.empty(model.count, np.uint8), np.empty(model.count, np.int32)
        self.is_loose = np.empty(model.size, np.uint8)

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        model, nearest = self.model, self.inserter.nearest
        left = 1 + int(uniform(self.rng) * self.share * index_father(self, father))
        overwrite(model, mother, 0, len(mother))
        model.refresh()
        fill(self.given, 0)
        fill(self.is_loose, 0)
        seed = below(self.rng, model.size)
        for rank in range(-1, nearest.shape[1] + model.size):
            element = (seed + rank + 1) % model.size
            if 0 <= rank < nearest.shape[1]:
                element = nearest[seed, rank]
            index = self.father_homes[element]
            if left and index != NOWHERE and not self.given[index]:
                self.given[index], left = 1, left - 1
                give_list(self, father, index)
        count = 0
        for element in range(model.size):
            if model.homes[element] == NOWHERE and (self.is_loose[element] or model.optional):
                self.loose[count] = element
                count += 1
        shuffle(self.rng, self.loose[:count])
        insert_all(self.inserter, self.loose[:count], 0.0, self.gift)
        conclude(model, self.loose[:count])
        copy_genes(model, child, model.genes)
        charge(self.clock, 8.0 * model.size)
        return model.cost


@kernel
def index_father(crossover: ListExchange, father: Ints) -> int:
    """Returns how many of his lists are in use."""
    size, used = crossover.model.size, 0
    fill(crossover.father_homes, NOWHERE)
    for index in range(crossover.model.count):
        element = father[size + index]
        used += element >= 0
        while element >= 0:
            crossover.father_homes[element] = index
            element = father[element]
    return used


@kernel
def give_list(crossover: ListExchange, father: Ints, index: int) -> None:
    model, overlaps = crossover.model, crossover.overlaps
    element, length = father[model.size + index], 0
    fill(overlaps, 0)
    while element >= 0:
        crossover.gift[length] = element
        if model.homes[element] != NOWHERE:
            overlaps[model.homes[element]] += 1
        element, length = father[element], length + 1
    target = highest(overlaps) if model.alike else index
    if model.alike and not overlaps[target] and vacancy(model) < model.count:
        target = model.vacant
    displaced = crossover.loose[: model.lengths[target]]
    for place in range(len(displaced)):
        displaced[place] = model.items[target, place]
        crossover.is_loose[displaced[place]] = 1
    remove_elements(model, displaced)
    remove_elements(model, crossover.gift[:length])
    fill_list(model, target, crossover.gift[:length])
    charge(model.clock, 0.5 * model.count + 4.0 * length)
