"""The standard moves on choices and bits."""

from typing import Any, ClassVar

from ...core.arrays import Ints, IntTable
from ...core.component import parameter
from ...native.jit import glue
from ...native.records import viewer
from ...native.structs import method
from ...pricing.deltas import DeltaModel, change_genes, changed_spans, move_numbers
from ...pricing.model import Grade
from ...pricing.neighbours import MOST_NEIGHBOURS, nearest_elements
from ...pricing.standard_moves import NO_MOVE, StandardMove, both_ends, locate_move, swap_genes
from ...search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from .model import ChoiceModel


@glue
def locate_choice(move: StandardMove, element: int, step: int) -> tuple[int, int]:
    return element, step + (step >= move.model.mirror[element])


@glue
def set_choice(genes: Ints, element: int, choice: int) -> None:
    genes[element] = choice


@glue
def one_element(element: int, choice: int) -> tuple[int, int, int, int]:
    return element, element + 1, 0, 0


@glue
def element_alone(element: int, choice: int) -> tuple[int]:
    return (element,)


class Reassign(StandardMove, name="reassign"):
    """Give one element another choice."""

    shape: ClassVar[dict[Any, Any]] = {
        locate_move: locate_choice,
        change_genes: set_choice,
        changed_spans: one_element,
    }
    model: ChoiceModel

    def prepare(self) -> None:
        super().prepare()
        self.width = self.model.choices - 1

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        return is_forbidden(tabu, self.second, ~self.first)

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        forbid(tabu, self.model.genes[self.first], ~self.first)


class Flip(Reassign, name="flip"):
    """Flip one bit."""

    shape: ClassVar[dict[Any, Any]] = Reassign.shape | {move_numbers: element_alone}


class Partners(StandardMove):
    neighbours: int = parameter(
        0, "given a distance, the other is one of this many nearest", 0, MOST_NEIGHBOURS
    )
    nearest: IntTable
    guided: bool

    def prepare(self) -> None:
        super().prepare()
        if self.neighbours:
            self.nearest = nearest_elements(self.model)
            self.width = min(self.neighbours, self.nearest.shape[1])
        self.guided = self.width > 0
        self.width = self.width or self.model.size // 2


as_partners = viewer(Partners)


@glue
def locate_partners(given: StandardMove, element: int, step: int) -> tuple[int, int]:
    move = as_partners(given)
    genes, other = move.model.mirror, element + 1 + step
    if move.guided:
        other = move.nearest[element, step]
    other = other if other < len(genes) else other - len(genes)
    return NO_MOVE if genes[element] == genes[other] else min(element, other), max(element, other)


class ChoiceSwap(Partners, name="swap"):
    """Two elements exchange their choices."""

    shape: ClassVar[dict[Any, Any]] = {
        locate_move: locate_partners,
        change_genes: swap_genes,
        changed_spans: both_ends,
    }


@glue
def swap_by_steps(model: DeltaModel, first: int, second: int) -> None:
    """A swap whose own delta is not given is two moves of one element each."""
    choice = int(model.mirror[first])
    model.step(first, int(model.mirror[second]))
    model.step(second, choice)


@glue
def grade_by_steps(model: DeltaModel, first: int, second: int) -> Grade:
    value, excess = model.value, model.excess
    swap_by_steps(model, first, second)
    grade = model.value, model.excess
    swap_by_steps(model, first, second)
    model.value, model.excess = value, excess
    return grade
