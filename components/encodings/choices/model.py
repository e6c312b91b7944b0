"""One of `choices` for each element."""

from typing import Any

import numpy as np

from ...core.arrays import Flags, Ints
from ...core.clock import charge
from ...core.model import touch
from ...core.rng import below
from ...native.jit import inline, kernel
from ...native.structs import method
from ...pricing.deltas import DeltaModel
from ...pricing.model import Grade


class ChoiceModel(DeltaModel):
    choices: int
    # By element and choice; empty if all are allowed. `evaluate` replaces those that are not.
    allowed: Flags
    # Of a grid, whose elements are its cells, row by row; otherwise 0.
    columns: int
    # A change of several elements at once: how many, which, and their new choices.
    edits: int
    edited: Ints
    entries: Ints
    # Whether the edits leave each column of a grid with the choices that it had.
    balanced: bool

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.edited, self.entries = np.empty((2, self.size), np.int32)

    @method
    def randomise(self, genes: Ints) -> None:
        for element in range(len(genes)):
            genes[element] = below(self.rng, self.choices)
        charge(self.clock, 1.5 * len(genes))
        keep_to_allowed(self, genes)

    @method
    def conform(self, genes: Ints) -> None:
        keep_to_allowed(self, genes)

    @method
    def grade_edits(self, bound: float) -> Grade:
        """Of the solution after the edits. If it costs more than `bound`, it may seem infinite."""
        value, excess = self.value, self.excess
        if self.step_price and 2 * self.edits * self.step_price < self.price:
            step_edits(self)
            grade = self.value, self.excess
            for edit in range(self.edits - 1, -1, -1):
                self.step(self.edited[edit], self.genes[self.edited[edit]])
            self.value, self.excess = value, excess
            return grade
        enter_edits(self, self.mirror)
        grade = self.measure(self.mirror)
        withdraw_edits(self)
        return grade

    @method
    def advance_edits(self) -> None:
        """Make the edits in the mirror and the state."""
        if self.step_price:
            step_edits(self)
        else:
            enter_edits(self, self.mirror)
            self.build()


@inline
def is_allowed(model: ChoiceModel, element: int, choice: int) -> bool:
    return not len(model.allowed) or model.allowed[np.uint64(element * model.choices + choice)] > 0


@kernel
def keep_to_allowed(model: ChoiceModel, genes: Ints) -> None:
    if len(model.allowed):
        for element in range(len(genes)):
            while not is_allowed(model, element, genes[element]):
                genes[element] = below(model.rng, model.choices)
                charge(model.clock, 8)
        charge(model.clock, 0.7 * len(genes))


@inline
def add_edit(model: ChoiceModel, element: int, choice: int) -> None:
    """An element is edited at most once, and those of one row of a grid follow each other."""
    edit = np.uint64(model.edits)
    model.edited[edit], model.entries[edit] = element, choice
    model.edits += 1


@inline
def enter_edits(model: ChoiceModel, genes: Ints) -> None:
    for edit in range(model.edits):
        genes[np.uint32(model.edited[edit])] = model.entries[edit]


@inline
def withdraw_edits(model: ChoiceModel) -> None:
    for edit in range(model.edits):
        element = np.uint32(model.edited[edit])
        model.mirror[element] = model.genes[element]


@kernel
def step_edits(model: ChoiceModel) -> None:
    for edit in range(model.edits):
        model.step(model.edited[edit], model.entries[edit])


@kernel
def commit_edits(model: ChoiceModel) -> None:
    """The mirror has them already."""
    enter_edits(model, model.genes)
    for element in model.edited[: model.edits]:
        touch(model, element, element + 1)
