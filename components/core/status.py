"""Where a search stands: its budget, its best solution, and what control may know of it."""

import math

from ..native.jit import inline, kernel
from ..native.structs import Struct, method
from .arrays import Ints
from .clock import Clock, charge, used
from .members import Population
from .model import Model, copy_genes, note_cost
from .snapshot import Snapshot, new_snapshot, restore, save

# What a caller passes as a search's iterations: no limit but its own, or its usual inner length.
UNLIMITED = 1 << 62
NESTED = 0
# A penalty is above this many ordinary steps, whose mean reaches back so many steps.
PENALTY_RATIO, ORDINARY_MEMORY = 16, 50


class Penalty(Struct):
    """The outermost search calls `revise` between iterations, once the clock reads `due`."""

    due: float

    @method
    def revise(self) -> None:
        raise NotImplementedError


class Status(Struct):
    model: Model
    clock: Clock
    best: Snapshot
    population: Population | None
    penalty: Penalty | None
    # The design's limits, in iterations.
    sweep: int
    own_limit: int
    nested_limit: int
    patience: int
    # Of the run's budget.
    nested_share: float
    # The present call: its shares of the run's budget, and its iterations.
    nested: bool
    begin: float
    end: float
    limit: int
    iteration: int
    improved_at: int
    # Running means: how often a step improves, and how large a step for the worse is.
    success: float
    uphill: float
    uphill_steps: int
    # Of the steps for the worse that are no larger than the whole of the best cost.
    ordinary: float
    ordinary_steps: int
    # Those that came before the first ordinary one.
    doubtful_steps: int
    # The sum of the steps for the worse that were taken since a thermostat last looked, each times
    # the moves that an element has.
    climb: float
    # The share of the present solutions that keep the constraints.
    feasible: float
    # That of the working solution when the weights were last revised, in units that stay the same.
    violation: float


def new_status(model: Model) -> Status:
    status = Status(model=model, clock=model.clock, best=new_snapshot(model), sweep=1, success=0.2)
    status.penalty, status.feasible = model.penalty_control(status), 1.0
    return status


@kernel
def open_search(status: Status, end: float, iterations: int) -> None:
    status.begin, status.end = used(status.clock), end
    status.nested = iterations == NESTED
    if iterations == NESTED:
        iterations, status.end = status.nested_limit, min(end, status.begin + status.nested_share)
    status.limit = status.own_limit if iterations == UNLIMITED else iterations
    status.iteration = status.improved_at = 0
    status.best.cost = math.inf
    charge(status.clock, 20)


@kernel
def close_search(status: Status) -> None:
    """Leave the best solution as the working one."""
    if status.best.cost < status.model.cost:
        restore(status.model, status.best)


@inline
def in_time(status: Status) -> bool:
    return used(status.clock) < status.end


@inline
def stagnation(status: Status) -> int:
    return status.iteration - status.improved_at


@inline
def running(status: Status) -> bool:
    """Call it between iterations: it may change what solutions cost."""
    if status.penalty and not status.nested and status.clock.spent >= status.penalty.due:
        status.penalty.revise()
    return (
        status.iteration < status.limit and stagnation(status) < status.patience and in_time(status)
    )


@inline
def progress(status: Status) -> float:
    """From 0 at the start of the search to 1 at its end."""
    by_budget = (used(status.clock) - status.begin) / max(1e-300, status.end - status.begin)
    return min(1.0, max(by_budget, status.iteration / max(1, status.limit)))


@inline
def offer(status: Status, genes: Ints, cost: float) -> None:
    """Remember a solution if it is the best so far."""
    if cost < status.best.cost:
        status.best.cost, status.best.linked, status.improved_at = cost, False, status.iteration
        copy_genes(status.model, status.best.genes, genes)
        note_cost(status.model, cost)


@inline
def offer_working(status: Status) -> None:
    if status.model.cost < status.best.cost:
        status.improved_at = status.iteration
        save(status.model, status.best)
        note_cost(status.model, status.model.cost)


@inline
def note_success(status: Status, improved: bool) -> None:
    # The tiny term keeps the mean out of the denormal range, where arithmetic is slow.
    status.success += 0.01 * (improved - status.success) + 1e-30


@inline
def is_penalty(status: Status, rise: float) -> bool:
    """Whether a step for the worse is above the whole of the best cost, and far above ordinary
    steps. Its size is then arbitrary, and must not set the scale of temperatures."""
    whole = abs(status.best.cost)
    if 1e-9 * whole < rise <= whole:
        status.ordinary_steps = min(status.ordinary_steps + 1, ORDINARY_MEMORY)
        status.ordinary += (rise - status.ordinary) / status.ordinary_steps
    if not status.ordinary_steps:
        # Where the best cost is near 0, there may never be an ordinary step.
        status.doubtful_steps += 1
        return rise > whole and status.doubtful_steps <= ORDINARY_MEMORY
    limit = max(whole, PENALTY_RATIO * status.ordinary)
    # Penalties were counted before they could be told apart.
    if status.uphill > limit:
        status.uphill = status.ordinary
    return rise > limit


@inline
def note_uphill(status: Status, before: float, after: float) -> None:
    if before < after < math.inf and not is_penalty(status, after - before):
        status.uphill_steps = min(status.uphill_steps + 1, 1000)
        status.uphill += (after - before - status.uphill) / status.uphill_steps
