"""The members of a population and their offspring."""

import numpy as np

from ..arrays import Floats, Ints, IntTable, table_shape
from ..model import Model
from ..native.jit import inline, view
from ..native.structs import Struct


class Population(Struct):
    """Slots below `count` hold members, the rest offspring. `rows` maps slots to rows of `genes`,
    so that replacing a member copies nothing."""

    count: int
    rows: Ints
    costs: Floats
    genes: IntTable


def new_population(model: Model, count: int) -> Population:
    return Population(
        count=count,
        rows=np.arange(2 * count, dtype=np.int32),
        costs=np.full(2 * count, np.inf),
        genes=np.empty(table_shape(2 * count, len(model.genes)), np.int32),
    )


@view
def member(population: Population, slot: int) -> Ints:
    return population.genes[population.rows[slot]]


@inline
def exchange(population: Population, a: int, b: int) -> None:
    rows, costs = population.rows, population.costs
    rows[a], rows[b] = rows[b], rows[a]
    costs[a], costs[b] = costs[b], costs[a]
