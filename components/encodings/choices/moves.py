"""The standard moves on choices and bits."""

from typing import Any, ClassVar

from ...core.arrays import Ints, IntTable
from ...core.component import parameter
from ...native.jit import glue
from ...native.records import viewer
from ...native.structs import method
from ...pricing.deltas import DeltaModel, change_genes, changed_spans, element_numbers, move_numbers
from ...pricing.model import Grade
from ...pricing.neighbours import MOST_NEIGHBOURS, nearest_elements
from ...pricing.standard_moves import NO_MOVE, StandardMove, both_ends, locate_move, swap_genes
from ...search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from .model import ChoiceModel, is_allowed
from .recent import ChoiceMove, element_at

as_choice_model = viewer(ChoiceModel)
as_choice_move = viewer(ChoiceMove)


@glue
def may_take(model: DeltaModel, element: int, choice: int) -> bool:
    """A hook, which spares the question where every choice is allowed."""
    return True


@glue
def may_take_if_allowed(model: DeltaModel, element: int, choice: int) -> bool:
    return is_allowed(as_choice_model(model), element, choice)


@glue
def locate_choice(move: StandardMove, place: int, step: int) -> tuple[int, int]:
    element = element_at(as_choice_move(move), place)
    choice = step + (step >= move.model.mirror[element])
    return element if may_take(move.model, element, choice) else NO_MOVE, choice


@glue
def set_choice(genes: Ints, element: int, choice: int) -> None:
    genes[element] = choice


@glue
def one_element(element: int, choice: int) -> tuple[int, int, int, int]:
    return element, element + 1, 0, 0


@glue
def element_and_choice(model: DeltaModel, element: int, choice: int) -> Any:
    return element_numbers(model, element) + (choice,)  # noqa: RUF005


@glue
def element_alone(model: DeltaModel, element: int, choice: int) -> Any:
    return element_numbers(model, element)


class Reassign(ChoiceMove, name="reassign"):
    """Give one element another choice."""

    shape: ClassVar[dict[Any, Any]] = {
        locate_move: locate_choice,
        change_genes: set_choice,
        changed_spans: one_element,
        move_numbers: element_and_choice,
    }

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


class Partners(ChoiceMove):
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
        self.width = self.width or self.span // 2


as_partners = viewer(Partners)


@glue
def locate_partners(given: StandardMove, place: int, step: int) -> tuple[int, int]:
    move = as_partners(given)
    genes, element, other = move.model.mirror, element_at(move, place), place + 1 + step
    if move.guided:
        other = move.nearest[element, step]
    else:
        other = element_at(move, other if other < move.span else other - move.span)
    own, others = genes[element], genes[other]
    possible = own != others and may_take(move.model, element, others)
    possible = possible and may_take(move.model, other, own)
    return min(element, other) if possible else NO_MOVE, max(element, other)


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
