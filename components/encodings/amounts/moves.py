"""Moves on amounts. Their lengths are spread over many orders of magnitude, and need no tuning."""

import math

import numpy as np

from ...core.arrays import Ints, wide
from ...core.clock import charge
from ...core.component import parameter
from ...core.model import copy_genes, load
from ...core.rng import draw, random_bits
from ...native.jit import inline
from ...native.structs import method
from ...pricing.moves import CostMove
from ...search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from .model import AmountModel
from .scale import amount_at, gene_for

# An element has so many moves up, and so many down, each in a band of lengths.
LENGTH_BANDS = 4


class AmountMove(CostMove):
    longest: float = parameter(0.5, "the longest step, as a share of the range", 1e-9, 1)
    shortest: float = parameter(0.001, "the shortest; a whole amount changes by 1 or more", 1e-9, 1)
    model: AmountModel
    changed: Ints
    # The steps are drawn anew whenever the moves are counted, so that probing again agrees.
    seed: int
    # Twice the element that was probed last, and 1 more if it went up.
    heading: int
    cost: float

    def prepare(self) -> None:
        super().prepare()
        self.changed = self.model.genes.copy()

    @method
    def change(self, element: int, step: float, index: int) -> bool:
        """Make the move in `changed`. Returns whether that changes anything."""
        raise NotImplementedError

    @method
    def count(self) -> int:
        self.seed = wide(random_bits(self.rng) >> np.uint64(2))
        return 2 * LENGTH_BANDS * self.model.size

    @method
    def probe(self, index: int, bound: float) -> float:
        self.heading, band = divmod(index, LENGTH_BANDS)
        scale, element = self.model.scale, self.heading >> 1
        span, whole = scale.highs[element] - scale.lows[element], scale.whole[element]
        least = max(self.shortest * span, 0.7 * whole)
        most = max(self.longest * span, least)
        charge(self.clock, 60)
        if not span:
            return math.inf
        step = least * (most / least) ** ((band + draw(self.seed, 2 * index)) / LENGTH_BANDS)
        step = np.rint(step) if whole else step
        copy_genes(self.model, self.changed, self.model.genes)
        if not self.change(element, step if self.heading & 1 else -step, index):
            return math.inf
        self.cost = self.model.evaluate(self.changed)
        return self.cost

    @method
    def apply(self) -> None:
        load(self.model, self.changed, self.cost)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        return is_forbidden(tabu, self.heading, 0)

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        forbid(tabu, self.heading ^ 1, 0)


@inline
def within_room(move: AmountMove, element: int, step: float) -> float:
    """As much of the step as the element's bounds allow."""
    scale = move.model.scale
    amount = amount_at(scale, element, move.changed[element])
    return max(scale.lows[element] - amount, min(step, scale.highs[element] - amount))


@inline
def add_to_amount(move: AmountMove, element: int, step: float) -> None:
    scale = move.model.scale
    amount = amount_at(scale, element, move.changed[element])
    move.changed[element] = gene_for(scale, element, amount + step)


class AmountStep(AmountMove, name="step"):
    """One amount goes up or down."""

    @method
    def change(self, element: int, step: float, index: int) -> bool:
        step = within_room(self, element, step)
        add_to_amount(self, element, step)
        return step != 0


class AmountTransfer(AmountMove, name="transfer"):
    """One amount gains what another loses, so that their sum stays."""

    reach: int = parameter(0, "the two elements are at most this far apart; 0: any", 0, 10**9)

    @method
    def change(self, element: int, step: float, index: int) -> bool:
        size, whole = self.model.size, self.model.scale.whole
        reach = self.reach if self.reach else size
        low, high = max(0, element - reach), min(size - 1, element + reach)
        other = low + int(draw(self.seed, 2 * index + 1) * (high - low))
        other += other >= element
        if other >= size:
            return False
        step = -within_room(self, other, -within_room(self, element, step))
        step = np.trunc(step) if whole[element] or whole[other] else step
        add_to_amount(self, element, step)
        add_to_amount(self, other, -step)
        return step != 0
