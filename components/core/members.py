"""The members of a population and their offspring."""

import numpy as np

from ..native.jit import inline, view
from ..native.structs import Struct
from .arrays import Floats, FloatTable, Ints, IntTable, copy_into, table_shape
from .model import Model, copy_genes


class Population(Struct):
    """Slots below `count` hold members, the rest offspring. `rows` maps slots to rows of `genes`,
    so that replacing a member copies nothing."""

    count: int
    rows: Ints
    costs: Floats
    genes: IntTable
    # With no columns, unless the members are random keys.
    keys: FloatTable


def new_population(model: Model, count: int, key_count: int = 0) -> Population:
    return Population(
        count=count,
        rows=np.arange(2 * count, dtype=np.int32),
        costs=np.full(2 * count, np.inf),
        genes=np.empty(table_shape(2 * count, len(model.genes)), np.int32),
        keys=np.empty(table_shape(2 * count, key_count)),
    )


@view
def member(population: Population, slot: int) -> Ints:
    return population.genes[population.rows[slot]]


@inline
def exchange(population: Population, a: int, b: int) -> None:
    rows, costs = population.rows, population.costs
    rows[a], rows[b] = rows[b], rows[a]
    costs[a], costs[b] = costs[b], costs[a]


@view
def member_keys(population: Population, slot: int) -> Floats:
    return population.keys[population.rows[slot]]


@inline
def clone(model: Model, population: Population, target: int, source: int) -> None:
    copy_genes(model, member(population, target), member(population, source))
    copy_into(member_keys(population, target), member_keys(population, source))
    population.costs[target] = population.costs[source]
