"""An order that must keep some elements before others.

Standard moves that would break a pair do not exist. Whatever else an operator makes, `evaluate`
puts right, so crossovers and mutations keep the pairs too.
"""

from typing import Any

import numpy as np

from ...core.arrays import Flags, Ints, copy_into, count_up, fill
from ...core.clock import charge
from ...core.rng import shuffle
from ...native.jit import glue, inline, kernel
from ...native.records import viewer
from ...native.structs import method
from ...pricing.deltas import DeltaModel
from .model import OrderModel


class PrecedenceModel(OrderModel):
    # Element e has its predecessors from bounds[2e], and its successors from bounds[2e + 1], up to
    # the next bound.
    bounds: Ints
    relatives: Ints
    # Scratch.
    placed: Flags
    stack: Ints
    cursors: Ints
    conformed: Ints

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.placed = np.zeros(self.size, np.uint8)
        self.stack, self.cursors, self.conformed = np.empty((3, self.size), np.int32)

    @method
    def randomise(self, genes: Ints) -> None:
        count_up(genes)
        shuffle(self.rng, genes)
        charge(self.clock, 3.0 * self.size)
        keep_precedence(self, genes)

    @method
    def conform(self, genes: Ints) -> None:
        keep_precedence(self, genes)


@kernel
def keep_precedence(model: PrecedenceModel, genes: Ints) -> None:
    """An element that comes too early brings its missing predecessors along."""
    placed, stack, cursors, count = model.placed, model.stack, model.cursors, 0
    fill(placed, 0)
    for first in genes:
        depth = -1 if placed[first] else 0
        stack[0], cursors[0] = first, model.bounds[2 * first]
        while depth >= 0:
            element = stack[depth]
            if cursors[depth] == model.bounds[2 * element + 1]:
                placed[element], model.conformed[count] = 1, element
                depth, count = depth - 1, count + 1
                continue
            earlier = model.relatives[cursors[depth]]
            cursors[depth] += 1
            if not placed[earlier]:
                depth += 1
                stack[depth], cursors[depth] = earlier, model.bounds[2 * earlier]
    copy_into(genes, model.conformed)
    charge(model.clock, 10 + 3.0 * model.size + 1.0 * len(model.relatives))


as_precedence_model = viewer(PrecedenceModel)


@inline
def can_go(model: PrecedenceModel, place: int, target: int) -> bool:
    """Whether the element at a place passes none of its relatives on the way."""
    side = 2 * model.mirror[place] + (target > place)
    for relative in model.relatives[model.bounds[side] : model.bounds[side + 1]]:
        if min(place, target) <= model.places[relative] <= max(place, target):
            return False
    return True


@glue
def may_insert(model: DeltaModel, first: int, second: int) -> bool:
    return can_go(as_precedence_model(model), first, second)


@glue
def may_swap(model: DeltaModel, first: int, second: int) -> bool:
    return may_insert(model, first, second) and may_insert(model, second, first)


@glue
def may_reverse(model: DeltaModel, first: int, second: int) -> bool:
    place = first
    while place < second and may_insert(model, place, second):
        place += 1
    return place == second
