"""Searches that kick, repair and then accept or undo: ILS, ruin and recreate, hyper-heuristics."""

import math
from collections.abc import Iterator

from ...control.value import Value
from ...core.clock import charge
from ...core.component import Component, parameter
from ...core.operators import pick, report
from ...core.snapshot import Snapshot, new_snapshot, restore, save
from ...core.status import (
    Status,
    close_search,
    note_success,
    note_uphill,
    offer_working,
    open_search,
    running,
)
from ...native.jit import kernel
from ...native.structs import method
from ..start import restart, take_up
from ..trajectory.acceptance import Acceptance
from ..trajectory.kicks import Kick, Rebuild
from ..trajectory.ruin import Recreate, Ruin
from .search import Search, improve_working


class Iterated(Search):
    kick: Kick
    improve: Search | None = parameter("none", "repairs the start, and every kicked solution")
    accept: Acceptance = parameter("better_or_equal", "which results are kept")
    restart: float = parameter(0, "restart after this many sweeps of no progress", 0, 1e9)
    shortcut: bool = parameter(
        "false", "a descent stops if it comes back to the cost before the kick", needs="improve"
    )
    current: Snapshot

    def prepare(self) -> None:
        super().prepare()
        self.current = new_snapshot(self.model)

    @method
    def search(self, end: float, iterations: int) -> None:
        status = self.status
        open_search(status, end, iterations)
        take_up(self.start, status)
        climb(self)
        while running(status):
            restart(self.start, status)
            climb(self)
        close_search(status)


@kernel
def climb(search: Iterated) -> None:
    """Iterate from the working solution until it is time to restart."""
    status, model, current = search.status, search.model, search.current
    improve_working(search.improve, status)
    offer_working(status)
    save(model, current)
    record, record_at = model.cost, status.iteration
    patience = search.restart * status.sweep if search.restart else math.inf
    unweighted = model.cost - model.surcharge
    while running(status) and status.iteration - record_at < patience:
        current.cost = model.cost
        kick, before = pick(search.kick), current.cost
        limit = search.accept.limit(status, before)
        kick.kick(status)
        model.settled_cost = before if search.shortcut else math.nan
        improve_working(search.improve, status)
        model.settled_cost = math.nan
        kick.review(status, current.genes, before)
        report(search.kick, status, current.genes, before, model.cost)
        status.iteration += 1
        note_success(status, model.cost < before)
        note_uphill(status, unweighted, model.cost - model.surcharge)
        offer_working(status)
        if model.cost < record:
            record, record_at = model.cost, status.iteration
        if model.cost <= limit:
            status.climb += max(0.0, model.cost - before)
            unweighted = model.cost - model.surcharge
            save(model, current)
        else:
            restore(model, current)
        charge(search.clock, 50)


class IteratedLocalSearch(Iterated, name="ils", cite="Lourenco, Martin and Stuetzle 2003"):
    """Iterated local search: kick, improve, and accept or undo. An iteration is a kick."""

    kick: Kick = parameter(None, "leaves a local optimum")


class LargeNeighbourhood(
    Iterated, name="lns", cite="Ruiz and Stuetzle 2007; Ropke and Pisinger 2006"
):
    """Ruin and recreate: iterated greedy or, with adaptive slots, adaptive LNS."""

    ruin: Ruin = parameter(None, "chooses what to remove")
    recreate: Recreate = parameter(None, "puts it back")
    strength: Value = parameter(10, "elements removed", 1)

    def __init__(self, **values: object) -> None:
        super().__init__(**values)
        self.kick = Rebuild(ruin=self.ruin, recreate=self.recreate, strength=self.strength)

    def parts(self) -> Iterator[Component]:
        shared = list(self.kick.parts())
        return iter([self.kick, *(part for part in super().parts() if part not in shared)])


class HyperHeuristic(Iterated, name="hyper_heuristic", cite="Burke et al. 2013"):
    """Selection hyper-heuristic: choose a low-level heuristic, apply it, and accept or undo."""

    heuristics: Kick = parameter(None, "the pool, as adaptive([...]); `descend` adds searches")

    def prepare(self) -> None:
        super().prepare()
        self.kick = self.heuristics


class Descend(Kick, name="descend"):
    """A search, used as a low-level heuristic, perhaps after a kick."""

    search: Search = parameter(None, "the search")
    after: Kick | None = parameter("none", "what comes first")

    @method
    def kick(self, status: Status) -> None:
        model, before = self.model, self.model.cost
        if self.after:
            kick = pick(self.after)
            kick.kick(status)
            improve_working(self.search, status)
            kick.review(status, model.genes, before)
            report(self.after, status, model.genes, before, model.cost)
        else:
            improve_working(self.search, status)
