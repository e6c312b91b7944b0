"""Moves of operations on a critical path."""

import math

import numpy as np

from ....components.core.arrays import Ints, reverse
from ....components.core.clock import charge, expired
from ....components.core.component import parameter
from ....components.core.rng import below
from ....components.core.snapshot import Snapshot, new_snapshot, restore, save
from ....components.native.jit import kernel
from ....components.native.structs import method
from ....components.search.trajectory.moves import Move
from ..graph.model import ShopModel, refresh


@kernel
def trace_critical_path(model: ShopModel, path: Ints) -> int:
    """List a random one of the longest paths, first operation first, and count its operations."""
    refresh(model)
    operation, ties, count = 0, 0, 0
    for sink in model.shop.sinks:
        if model.heads.ends[sink] == model.cost:
            ties += 1
            operation = sink if below(model.rng, ties) == 0 else operation
    while operation != model.size:
        path[count] = operation
        operation, count = model.holder(operation), count + 1
    reverse(path[:count])
    charge(model.clock, 20.0 + len(model.shop.sinks) + 8 * count)
    return count


class CriticalMove(Move):
    """Probes are estimates from heads and tails: the longest path through what moves."""

    model: ShopModel
    thrift: float = parameter(0, "weight, in estimates, of the busy time that a move adds", 0, 100)
    path: Ints
    # The count of changes at which the moves were listed, and at which none of them improved.
    listed_at: int
    listed: int
    failed_at: int
    undo: Snapshot

    def prepare(self) -> None:
        self.path = np.empty(self.model.size, np.int32)
        self.listed_at = self.failed_at = -1
        self.undo = new_snapshot(self.model)

    @method
    def list_moves(self, path: Ints) -> int:
        raise NotImplementedError

    @method
    def count(self) -> int:
        if self.listed_at != self.model.change_count:
            self.listed = self.list_moves(self.path[: trace_critical_path(self.model, self.path)])
            self.listed_at = self.model.change_count
        return self.listed

    @method
    def improve(self, element: int) -> bool:
        """Try the move with the lowest estimate, wherever it is, and undo it unless it gains."""
        model = self.model
        if self.failed_at == model.change_count:
            return False
        best, least = -1, math.inf
        for index in range(self.count()):
            estimate = self.probe(index, least)
            if estimate < least and not expired(self.clock):
                best, least = index, estimate
        if least < model.cost:
            save(model, self.undo)
            self.probe(best, math.inf)
            self.apply()
            if model.cost < self.undo.cost:
                return True
            undo_change(model, self.undo)
        self.failed_at = model.change_count
        return False


@kernel
def undo_change(model: ShopModel, snapshot: Snapshot) -> None:
    """Back to the snapshot, and to its place in the log, as if nothing had happened: other moves
    need not look at this solution again."""
    count, volume = snapshot.change_count, snapshot.changed_genes
    restore(model, snapshot)
    refresh(model)
    model.change_count, model.changed_genes, snapshot.linked = count, volume, False
