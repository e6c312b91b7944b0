"""A change to one or two lists, told as the pieces of present lists that each will be made of."""

import numpy as np

from ...core.arrays import Ints, IntTable
from ...native.jit import inline
from ...native.structs import Struct

MOST_PIECES = 5
# In place of a list: the piece is the one element `low`.
LONE = -1


class Plan(Struct):
    """Side s replaces `lists[s]`. Its pieces are the `counts[s]` rows from s * MOST_PIECES on, each
    a list, the bounds of a slice of it, and whether that is reversed."""

    sides: int
    lists: Ints
    counts: Ints
    pieces: IntTable
    # Of the whole solution after the change, once it is appraised.
    value: float
    excess: float
    violation: float


def new_plan() -> Plan:
    lists, counts = np.zeros((2, 2), np.int32)
    return Plan(lists=lists, counts=counts, pieces=np.empty((2 * MOST_PIECES, 4), np.int32))


@inline
def first_side(plan: Plan, target: int) -> None:
    plan.sides, plan.lists[0], plan.counts[0] = 1, target, 0


@inline
def second_side(plan: Plan, target: int) -> None:
    plan.sides, plan.lists[1], plan.counts[1] = 2, target, 0


@inline
def add_piece(plan: Plan, source: int, low: int, high: int, backward: bool) -> None:
    """To the side that was begun last."""
    if low < high:
        side, pieces = plan.sides - 1, plan.pieces
        row = np.uint32(side * MOST_PIECES + plan.counts[side])
        pieces[row, 0], pieces[row, 1], pieces[row, 2], pieces[row, 3] = source, low, high, backward
        plan.counts[side] += 1


@inline
def add_element(plan: Plan, element: int) -> None:
    add_piece(plan, LONE, element, element + 1, False)
