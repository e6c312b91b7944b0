"""Moves that change the choices of several elements at once."""

import math

from ...core.clock import charge
from ...core.component import parameter
from ...core.model import wake_all
from ...core.rng import Rng, below
from ...native.jit import inline, kernel
from ...native.structs import method
from ...pricing.model import freshen, offer_incumbent, weighed
from ...pricing.moves import CostMove
from ...search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from .model import ChoiceModel, add_edit, commit_edits, is_allowed


class EditMove(CostMove):
    """Each element has `width` of them."""

    model: ChoiceModel
    width: int
    # Of the move probed last.
    value: float
    excess: float

    @method
    def describe(self, element: int, step: int) -> None:
        """Add the edits of one of an element's moves, or none."""
        raise NotImplementedError

    @method
    def count(self) -> int:
        freshen(self.model)
        return self.model.size * self.width

    @method
    def probe(self, index: int, bound: float) -> float:
        model = self.model
        model.edits, model.balanced = 0, False
        self.describe(index // self.width, index % self.width)
        charge(self.clock, 20 + 2.0 * model.edits)
        if not model.edits:
            return math.inf
        self.value, self.excess = model.grade_edits(bound)
        return weighed(model, self.value, self.excess, max(0.0, self.excess))

    @method
    def apply(self) -> None:
        make_edits(self)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        model = self.model
        return is_forbidden(tabu, model.entries[0], ~model.edited[0])

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        for element in self.model.edited[: self.model.edits]:
            forbid(tabu, self.model.genes[element], ~element)


@kernel
def make_edits(move: EditMove) -> None:
    model = move.model
    model.advance_edits()
    commit_edits(model)
    model.value, model.excess, model.violation = move.value, move.excess, max(0.0, move.excess)
    model.reweigh()
    charge(move.clock, 40 + 4.0 * model.edits)
    offer_incumbent(model)
    wake_all(model)


# So many elements are looked at for one that holds a choice, for each choice that there is.
SEARCHES = 4


class ChoiceChain(EditMove, name="chain", cite="Glover 1996; Yagiura, Ibaraki and Glover 2004"):
    """An element takes another choice, and ejects one that held it, which may eject a third. The
    last takes the choice that the first left, or any. This keeps tight capacities."""

    longest: int = parameter(3, "elements in the chain", 2, 20)
    # The links are drawn once in each round, which `count` begins, so that probing again agrees.
    links: Rng
    round: int

    def prepare(self) -> None:
        super().prepare()
        self.width, self.links = self.model.choices - 1, Rng()

    @method
    def count(self) -> int:
        freshen(self.model)
        self.round = below(self.rng, 1 << 31)
        return self.model.size * self.width

    @method
    def describe(self, element: int, step: int) -> None:
        model, links = self.model, self.links
        links.state = (self.round << 32) + element * self.width + step
        vacated = model.genes[element]
        choice, length = step + (step >= vacated), 2 + below(links, self.longest - 1)
        while element >= 0 and is_allowed(model, element, choice):
            add_edit(model, element, choice)
            sort_last_edit(model)
            if model.edits == length:
                return
            element, held = holder_of(self, choice), choice
            choice = below(links, model.choices - 1)
            choice += choice >= held
            if model.edits + 1 == length and vacated != held and below(links, 2):
                choice = vacated


@inline
def sort_last_edit(model: ChoiceModel) -> None:
    edit, edited, entries = model.edits - 1, model.edited, model.entries
    while edit and edited[edit - 1] > edited[edit]:
        edited[edit - 1], edited[edit] = edited[edit], edited[edit - 1]
        entries[edit - 1], entries[edit] = entries[edit], entries[edit - 1]
        edit -= 1


@inline
def holder_of(chain: ChoiceChain, choice: int) -> int:
    """A random element that has this choice and is not yet in the chain, or -1."""
    model = chain.model
    for _ in range(SEARCHES * model.choices):
        element = below(chain.links, model.size)
        charge(chain.clock, 2.5)
        if model.genes[element] == choice:
            for edited in model.edited[: model.edits]:
                element = -1 if edited == element else element
            return element
    return -1
