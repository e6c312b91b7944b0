"""The elements that changed last. Late in a search most elements have settled, and moves among the
others are far more likely to be taken: they are the core of Balas and Zemel (1980)."""

import math

import numpy as np

from ...core.arrays import Ints, Longs
from ...core.clock import charge
from ...core.component import parameter
from ...core.model import LOGGED_CHANGES
from ...core.rng import below
from ...native.jit import inline
from ...native.structs import method
from ...pricing.standard_moves import StandardMove
from .model import ChoiceModel

LEAST_RECENT = 8


class ChoiceMove(StandardMove):
    recent: float = parameter(0, "only among this share that changed last; 0: all elements", 0, 1)
    model: ChoiceModel
    # All elements, with the `span` recent ones first, and where each stands.
    pool: Ints
    ranks: Ints
    # By rank, the model's count of changes when the element last changed.
    stamps: Longs
    change_count: int

    def prepare(self) -> None:
        super().prepare()
        size = self.model.size
        if self.recent:
            self.span = min(size, max(LEAST_RECENT, math.ceil(self.recent * size)))
            self.pool, self.ranks = np.tile(np.arange(size, dtype=np.int32), (2, 1))
            self.stamps = np.zeros(self.span, np.int64)

    @method
    def renew(self) -> None:
        model = self.model
        first = max(self.change_count, model.change_count - LOGGED_CHANGES)
        for change in range(first, model.change_count if self.recent else 0):
            low, high = model.changes[change & (LOGGED_CHANGES - 1)]
            if high - low == 1:
                note_recent(self, low, change)
        self.change_count = model.change_count


@inline
def note_recent(move: ChoiceMove, element: int, stamp: int) -> None:
    rank = move.ranks[element]
    if rank >= move.span:
        # The oldest of a few, which is nearly as good as the oldest of all.
        oldest = below(move.rng, move.span)
        for _ in range(7):
            other = below(move.rng, move.span)
            oldest = other if move.stamps[other] < move.stamps[oldest] else oldest
        move.pool[rank], move.ranks[move.pool[oldest]] = move.pool[oldest], rank
        move.pool[oldest], move.ranks[element] = element, oldest
        charge(move.clock, 20)
    move.stamps[move.ranks[element]] = stamp
    charge(move.clock, 4)


@inline
def element_at(move: ChoiceMove, place: int) -> int:
    return move.pool[np.uint32(place)] if move.recent else place
