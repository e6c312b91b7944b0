"""The standard moves on an order. Their numbers are two positions."""

from typing import Any, ClassVar

from ...core.arrays import Ints, IntTable, reverse
from ...core.component import parameter
from ...native.jit import glue, inline
from ...native.records import viewer
from ...pricing.deltas import DeltaModel, change_genes, changed_spans
from ...pricing.neighbours import MOST_NEIGHBOURS, nearest_elements
from ...pricing.standard_moves import NO_MOVE, StandardMove, both_ends, locate_move, swap_genes
from .mutations import move_gene


class OrderMove(StandardMove):
    reach: int = parameter(0, "the positions are at most this far apart; 0: any", 0, 10**9)
    neighbours: int = parameter(
        0, "given a distance, put an element beside one of this many nearest", 0, MOST_NEIGHBOURS
    )
    nearest: IntTable
    guided: bool
    # The steps that lead forward. Without a reach, they go round the end.
    forward: int
    symmetric: ClassVar[bool] = True

    def prepare(self) -> None:
        super().prepare()
        size = self.model.size
        if self.neighbours:
            self.nearest = nearest_elements(self.model)
            self.width = 2 * min(self.neighbours, self.nearest.shape[1])
        self.guided = self.width > 0
        if not self.guided:
            self.forward = min(self.reach, size - 1) or (size // 2 if self.symmetric else size - 1)
            self.width = self.forward * (2 if self.reach and not self.symmetric else 1)


as_order_move = viewer(OrderMove)


@inline
def partner(move: OrderMove, place: int, step: int) -> int:
    """The other position, or for a guided move that of the neighbour. It may be out of range."""
    if move.guided:
        return move.model.places[move.nearest[move.model.mirror[place], step >> 1]]
    if step >= move.forward:
        return place - 1 - (step - move.forward)
    other = place + 1 + step
    return other if move.reach or other < move.model.size else other - move.model.size


@glue
def keeps_precedence(model: DeltaModel, first: int, second: int) -> bool:
    """A hook: whether the order may have this move."""
    return True


@glue
def rising_pair(move: OrderMove, a: int, b: int) -> tuple[int, int]:
    low, high = min(a, b), max(a, b)
    possible = 0 <= low < high < move.model.size and keeps_precedence(move.model, low, high)
    return low if possible else NO_MOVE, high


@glue
def locate_swap(given: StandardMove, place: int, step: int) -> tuple[int, int]:
    move = as_order_move(given)
    beside = (step & 1) * 2 - 1 if move.guided else 0
    return rising_pair(move, place, partner(move, place, step) + beside)


@glue
def locate_insert(given: StandardMove, place: int, step: int) -> tuple[int, int]:
    move = as_order_move(given)
    target = partner(move, place, step)
    if move.guided:
        target += (step & 1) - (target > place)
    possible = 0 <= target < move.model.size and target != place
    return place if possible and keeps_precedence(move.model, place, target) else NO_MOVE, target


@glue
def locate_reverse(given: StandardMove, place: int, step: int) -> tuple[int, int]:
    move = as_order_move(given)
    other = partner(move, place, step)
    low, high = min(place, other), max(place, other)
    if move.guided:
        low, high = low + (step & 1), high - 1 + (step & 1)
    return rising_pair(move, low, high)


@glue
def span_between(first: int, second: int) -> tuple[int, int, int, int]:
    return min(first, second), max(first, second) + 1, 0, 0


@glue
def reverse_genes(genes: Ints, first: int, second: int) -> None:
    reverse(genes[first : second + 1])


class OrderSwap(OrderMove, name="swap"):
    """Exchange two elements."""

    shape: ClassVar[dict[Any, Any]] = {
        locate_move: locate_swap,
        change_genes: swap_genes,
        changed_spans: both_ends,
    }


class OrderInsert(OrderMove, name="insert"):
    """Move one element to another position."""

    symmetric = False
    shape: ClassVar[dict[Any, Any]] = {
        locate_move: locate_insert,
        change_genes: move_gene,
        changed_spans: span_between,
    }


class OrderReverse(OrderMove, name="reverse"):
    """Reverse a slice."""

    shape: ClassVar[dict[Any, Any]] = {
        locate_move: locate_reverse,
        change_genes: reverse_genes,
        changed_spans: span_between,
    }
