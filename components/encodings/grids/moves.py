"""Moves of runs: cells that follow each other in a row. A run begins at the move's element."""

from ...core.component import parameter
from ...native.jit import inline
from ...native.structs import method
from ..choices.edits import EditMove
from ..choices.model import ChoiceModel, add_edit, is_allowed


class RunMove(EditMove):
    longest: int = parameter(5, "cells in a run", 1, 1000)
    lengths: int

    def prepare(self) -> None:
        super().prepare()
        self.lengths = min(self.longest, self.model.columns)


class FillRun(RunMove, name="fill_run"):
    """The cells of a run all take one choice, where that is allowed."""

    def prepare(self) -> None:
        super().prepare()
        self.width = self.lengths * self.model.choices

    @method
    def describe(self, element: int, step: int) -> None:
        model, genes = self.model, self.model.genes
        choice, reach = divmod(step, self.lengths)
        fits = element % model.columns + reach < model.columns
        if fits and genes[element] != choice and genes[element + reach] != choice:
            for cell in range(element, element + reach + 1):
                if genes[cell] != choice and is_allowed(model, cell, choice):
                    add_edit(model, cell, choice)


@inline
def exchange_cells(model: ChoiceModel, one: int, other: int, reach: int) -> None:
    """Two runs that do not overlap. Cells that cannot take each other's choice keep their own. A
    run whose first or last cells are equal is left to a shorter move."""
    genes = model.genes
    if genes[one] == genes[other] or genes[one + reach] == genes[other + reach]:
        return
    for step in range(reach + 1):
        own, others = genes[one + step], genes[other + step]
        possible = own != others and is_allowed(model, one + step, others)
        if possible and is_allowed(model, other + step, own):
            add_edit(model, one + step, others)
    for edit in range(model.edits):
        add_edit(model, model.edited[edit] - one + other, genes[model.edited[edit]])


class ExchangeRuns(RunMove, name="exchange_runs"):
    """Two rows exchange their runs over the same columns. With one cell, it is a swap within a
    column."""

    def prepare(self) -> None:
        super().prepare()
        self.width = self.lengths * (self.model.size // self.model.columns // 2)

    @method
    def describe(self, element: int, step: int) -> None:
        model = self.model
        rows_below, reach = divmod(step, self.lengths)
        other = element + (1 + rows_below) * model.columns
        if element % model.columns + reach < model.columns:
            exchange_cells(model, element, other - model.size * (other >= model.size), reach)
        model.balanced = True


class SwapRuns(RunMove, name="swap_runs"):
    """Two runs of one row change places."""

    def prepare(self) -> None:
        super().prepare()
        self.width = self.lengths * (self.model.columns - 1)

    @method
    def describe(self, element: int, step: int) -> None:
        model = self.model
        gap, reach = divmod(step, self.lengths)
        other = element + reach + 1 + gap
        if other + reach - element < model.columns - element % model.columns:
            exchange_cells(model, element, other, reach)


class SlideRun(RunMove, name="slide_run"):
    """A run moves along its row by one cell, and the cell that it displaces fills the gap."""

    def prepare(self) -> None:
        super().prepare()
        self.width = 2 * self.lengths

    @method
    def describe(self, element: int, step: int) -> None:
        model, genes = self.model, self.model.genes
        last, direction = element + 1 + (step >> 1), 2 * (step & 1) - 1
        if last - element >= model.columns - element % model.columns:
            return
        for cell in range(element, last + 1):
            source = cell + direction
            choice = genes[last if source < element else element if source > last else source]
            if not is_allowed(model, cell, choice):
                model.edits = 0
                return
            if choice != genes[cell]:
                add_edit(model, cell, choice)
