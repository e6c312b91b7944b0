"""What a problem gives the search: an objective, and one working solution to change in place."""

import math
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from ..native.jit import inline, kernel
from ..native.structs import Struct, method
from .arrays import Ints, IntTable, copy_into, count_up, hamming
from .clock import Clock, charge, halt
from .queues import Queue, new_queue, push
from .rng import Rng, shuffle

# The cost that an operator returns when it has not measured its result.
UNKNOWN = math.nan
LOGGED_CHANGES = 1024


class Watcher(Struct):
    """Follows the best cost of a run for a report. It charges nothing and changes nothing."""

    @method
    def look(self) -> None:
        """The record may be about to change."""


class Model(Struct):
    """A problem as one run sees it. A solution is a row of integers, its genes; lower cost wins.

    Whatever changes the working solution, `genes`, also sets `cost`, calls `touch`, and puts the
    elements around the change in `awake`. The cost is infinite until there is a solution.
    """

    rng: Rng
    clock: Clock
    size: int
    genes: Ints
    cost: float
    # Of the cost last worked out, the part that comes of how penalties are weighed at present.
    surcharge: float
    awake: Queue
    # A descent that comes back to this cost has undone a kick, and may stop. NaN if there is none.
    settled_cost: float
    # The least cost of a feasible solution so far. Searches note it, unless the model does.
    record: float
    notes_records: bool
    watcher: Watcher | None
    # The run ends once the record is this low; `reached_at` is what the clock then read.
    goal: float
    reached_at: float
    # Whether `evaluate` writes to the genes.
    repairs: bool
    # A ring of the slices changed last; how many there ever were, and their total length.
    changes: IntTable
    change_count: int
    changed_genes: int

    def __init__(self, rng: Rng, clock: Clock, size: int, gene_count: int | None = None) -> None:
        super().__init__(rng=rng, clock=clock, size=size, cost=math.inf, awake=new_queue(size))
        self.genes = np.zeros(gene_count or size, np.int32)
        self.settled_cost, self.goal = math.nan, -math.inf
        self.record = self.reached_at = math.inf
        self.changes = np.empty((LOGGED_CHANGES, 2), np.int32)

    def penalty_control(self, status: Any) -> Any:
        """What revises the weight of violations for a search, if there are constraints."""
        return None

    def cost_unit(self) -> float:
        """The objective for each unit of a record."""
        return 1.0

    def best_cost(self) -> float:
        """The record, for another thread to look at."""
        return self.record

    def has_solution(self) -> bool:
        """Whether a run that ended with an error has a result all the same."""
        return False

    def objective(self) -> float:
        """What the search takes the working solution's objective to be, in the validator's units.

        Every run ends by comparing the two, unless this is NaN.
        """
        return self.cost

    @method
    def evaluate(self, genes: Ints) -> float:
        """The cost of a solution. It may repair the genes, or fill in those that follow from
        others."""
        raise NotImplementedError

    @method
    def evaluate_change(self, genes: Ints, first: int, bound: float) -> float:
        """The cost of a solution that equals the working one before position `first`.

        Once the cost is sure to exceed `bound`, any number above that will do.
        """
        return self.evaluate(genes)

    @method
    def randomise(self, genes: Ints) -> None:
        """Fill `genes` with a random solution."""
        count_up(genes[: self.size])
        shuffle(self.rng, genes[: self.size])
        charge(self.clock, 2.0 * self.size)

    @method
    def separation(self, a: int, b: int) -> float:
        """How far apart two elements are, in a problem that has distances."""
        return 0.0

    @method
    def dissimilarity(self, first: Ints, second: Ints) -> float:
        """How far apart two solutions are, in any unit."""
        charge(self.clock, 10 + 0.15 * len(first))
        return float(hamming(first, second))

    @method
    def reindex(self, low: int, high: int) -> None:
        """This slice of the working solution was overwritten: revise what is derived from it."""


@inline
def known_cost(model: Model, genes: Ints, cost: float) -> float:
    return model.evaluate(genes) if math.isnan(cost) else cost


@inline
def note_record(model: Model, cost: float) -> None:
    if model.watcher:
        model.watcher.look()
    if cost < model.record:
        model.record = cost
        if cost <= model.goal:
            model.reached_at = min(model.reached_at, model.clock.spent)
            halt(model.clock)


@inline
def note_cost(model: Model, cost: float) -> None:
    """A search has a whole solution of this cost."""
    if not model.notes_records:
        note_record(model, cost)


@inline
def copy_genes(model: Model, target: Ints, source: Ints) -> None:
    copy_into(target, source)
    charge(model.clock, 8 + 0.12 * len(source))


@inline
def touch(model: Model, low: int, high: int) -> None:
    """Log that a slice of the working solution has changed."""
    entry = model.change_count & (LOGGED_CHANGES - 1)
    model.changes[entry, 0], model.changes[entry, 1] = low, high
    model.change_count += 1
    model.changed_genes += high - low


@kernel
def overwrite(model: Model, genes: Ints, low: int, high: int) -> None:
    """Take a slice of the working solution from `genes`."""
    copy_genes(model, model.genes[low:high], genes[low:high])
    touch(model, low, high)
    model.reindex(low, high)


@kernel
def wake_all(model: Model) -> None:
    if model.awake.count < model.size:
        for element in range(model.size):
            push(model.awake, element)
        charge(model.clock, 2.0 * model.size)


@kernel
def load(model: Model, genes: Ints, cost: float) -> None:
    """Make this the working solution."""
    overwrite(model, genes, 0, len(genes))
    model.cost = cost
    wake_all(model)


Derived = TypeVar("Derived")


class InstanceModel(Model):
    """A model that knows its instance."""

    def __init__(
        self, instance: Any, rng: Rng, clock: Clock, gene_count: int | None = None
    ) -> None:
        super().__init__(rng, clock, instance.size, gene_count)
        self.instance = instance
        self.paid_for: set[object] = set()

    def shared(self, key: object, make: Callable[[], tuple[Derived, float]]) -> Derived:
        """A table that runs on this instance share. `make` gives it and its price in nanoseconds.

        Every run pays, so that its work does not depend on the runs before it.
        """
        derived = self.instance.derived
        table, price = derived[key] if key in derived else derived.setdefault(key, make())
        if key not in self.paid_for:
            self.paid_for.add(key)
            self.clock.spent += price
        return table
