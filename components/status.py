"""Where a search stands: its budget, its best solution, and what control may know of it."""

import math

import numpy as np

from .arrays import Ints
from .clock import Clock, used
from .model import Model, copy_genes
from .native.jit import inline, kernel
from .native.structs import Struct
from .population.members import Population

# An iteration limit that is never reached.
UNLIMITED = 1 << 62


class Status(Struct):
    model: Model
    clock: Clock
    end: float
    limit: int
    iteration: int
    best_genes: Ints
    best_cost: float
    population: Population | None


def new_status(model: Model) -> Status:
    best = np.empty_like(model.genes)
    return Status(model=model, clock=model.clock, best_genes=best, best_cost=math.inf)


@kernel
def open_search(status: Status, end: float, iterations: int) -> None:
    status.end, status.limit, status.iteration = end, iterations, 0
    status.best_cost = math.inf


@inline
def in_time(status: Status) -> bool:
    return used(status.clock) < status.end


@inline
def running(status: Status) -> bool:
    return status.iteration < status.limit and in_time(status)


@inline
def offer(status: Status, genes: Ints, cost: float) -> None:
    """Remember a solution if it is the best so far."""
    if cost < status.best_cost:
        status.best_cost = cost
        copy_genes(status.model, status.best_genes, genes)


@kernel
def close_search(status: Status) -> None:
    """Leave the best solution as the working one."""
    copy_genes(status.model, status.model.genes, status.best_genes)
    status.model.cost = status.best_cost
