"""A grid whose cost is a sum over its rows, its columns, and the counts of choices in a column."""

import math
from typing import Any

import numpy as np

from ...core.arrays import Flags, Floats, Ints, fill, wide
from ...core.clock import charge
from ...native.jit import glue, inline
from ...native.records import viewer
from ...native.structs import hooked, method
from ...pricing.deltas import DeltaModel
from ...pricing.model import Grade, given_data, graded, penalty_of
from ..choices.model import ChoiceModel, add_edit, enter_edits, withdraw_edits
from ..choices.moves import as_choice_model


@glue
def grid_view(model: Any, genes: Ints) -> Any:
    columns = as_choice_model(model).columns
    return genes.reshape((len(genes) // columns, columns))


@glue
def cell_numbers(model: DeltaModel, element: int) -> Any:
    return divmod(element, as_choice_model(model).columns)


@glue
def given_row_cost(data: Any, row: int, cells: Ints) -> Any:
    raise NotImplementedError


@glue
def given_column_cost(data: Any, column: int, cells: Ints) -> Any:
    raise NotImplementedError


@glue
def given_count_cost(data: Any, column: int, choice: int, count: int) -> Any:
    raise NotImplementedError


@glue
def costless(*arguments: Any) -> Grade:
    """Takes the place of the grade of a part whose cost is not given."""
    return 0.0, 0.0


class LineModel(ChoiceModel):
    """A move is priced by the lines that it touches. The excess is the sum of their violations."""

    # Of each cell.
    row_of: Ints
    column_of: Ints
    # By row, and then by column.
    values: Floats
    violations_by_line: Floats
    # The least value that each row has been seen to have.
    floors: Floats
    # By column and choice.
    counts: Ints
    column_cells: Ints
    # Scratch: the lines of the columns that the edits touch.
    lines: Ints
    touched: Flags
    # 0 for a part whose cost is not given.
    row_price: float
    column_price: float
    count_price: float

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        rows = self.size // self.columns
        self.row_of, self.column_of = np.divmod(np.arange(self.size, dtype=np.int32), self.columns)
        self.values, self.violations_by_line = np.zeros((2, rows + self.columns))
        self.floors, self.column_cells = np.full(rows, math.inf), np.empty(rows, np.int32)
        self.counts = np.zeros(self.columns * self.choices, np.int32)
        self.lines, self.touched = (
            np.empty(self.columns, np.int32),
            np.zeros(self.columns, np.uint8),
        )

    @hooked
    def grade_line(self, line: int) -> Grade:
        rows = len(self.floors)
        self.grading += self.row_price if line < rows else self.column_price
        value, excess = row_grade(self, line) if line < rows else column_grade(self, line - rows)
        return value, max(0.0, excess)

    @hooked
    def recount(self, forward: bool) -> Grade:
        """Count the edits in, or out again. Returns what that changes."""
        value = violation = 0.0
        for edit in range(self.edits):
            element = np.uint32(self.edited[edit])
            old, new = self.genes[element], self.entries[edit]
            for choice, change in ((old, -1), (new, 1)):
                column = self.column_of[element]
                place = np.uint32(column * self.choices + choice)
                count = self.counts[place]
                self.counts[place] = count + (change if forward else -change)
                if forward:
                    before = count_grade(self, column, choice, count)
                    after = count_grade(self, column, choice, count + change)
                    value += after[0] - before[0]
                    violation += max(0.0, after[1]) - max(0.0, before[1])
        charge(self.clock, self.edits * (3 + 4 * self.count_price * forward))
        return value, violation

    @method
    def build(self) -> None:
        fill(self.counts, 0)
        for element in range(self.size):
            self.counts[self.column_of[element] * self.choices + self.mirror[element]] += 1
        for line in range(len(self.values)):
            settle_line(self, line)
        charge(self.clock, 1.5 * self.size)
        self.excess = max(0.0, self.excess)

    @method
    def regrade(self) -> None:
        self.value, self.excess = self.measure(self.mirror)
        self.build()
        self.violation = self.excess

    @method
    def grade_edits(self, bound: float) -> Grade:
        value, excess = self.value, self.excess
        if self.count_price and not self.balanced:
            change = self.recount(True)
            self.recount(False)
            value, excess = value + change[0], excess + change[1]
        # What the rows that are yet to be priced could save at best.
        saving, last = 0.0, -1
        for edit in range(self.edits):
            row = self.row_of[np.uint32(self.edited[edit])]
            saving, last = saving + (row != last) * most_saved(self, row), row
        bound = math.inf if self.column_price else bound
        enter_edits(self, self.mirror)
        last = -1
        for edit in range(self.edits if self.row_price else 0):
            row = self.row_of[np.uint32(self.edited[edit])]
            if row != last:
                if value + penalty_of(self, excess, excess) - saving > bound:
                    value = math.inf
                    break
                saving, last, own = saving - most_saved(self, row), row, self.grade_line(row)
                self.floors[row] = min(self.floors[row], own[0])
                value, excess = with_line(self, row, own, (value, excess))
        if self.column_price:
            for line in self.lines[: list_columns(self)]:
                value, excess = with_line(self, line, self.grade_line(line), (value, excess))
        withdraw_edits(self)
        charge(self.clock, 30 + 6.0 * self.edits)
        return value, excess

    @method
    def advance_edits(self) -> None:
        self.recount(True)
        enter_edits(self, self.mirror)
        last = -1
        for element in self.edited[: self.edits]:
            if self.row_of[element] != last:
                last = self.row_of[element]
                settle_line(self, last)
        if self.column_price:
            for line in self.lines[: list_columns(self)]:
                settle_line(self, line)


as_line_model = viewer(LineModel)


@glue
def row_grade(model: LineModel, row: int) -> Grade:
    charge(model.clock, model.row_price)
    cells = model.mirror[row * model.columns : (row + 1) * model.columns]
    return graded(model, given_row_cost(given_data(model.data), wide(row), cells))


@glue
def column_grade(model: LineModel, column: int) -> Grade:
    cells = model.column_cells
    for row in range(len(cells)):
        cells[row] = model.mirror[row * model.columns + column]
    charge(model.clock, model.column_price + 0.6 * len(cells))
    return graded(model, given_column_cost(given_data(model.data), wide(column), cells))


@glue
def count_grade(model: LineModel, column: int, choice: int, count: int) -> Grade:
    data = given_data(model.data)
    return graded(model, given_count_cost(data, wide(column), wide(choice), wide(count)))


@inline
def settle_line(model: LineModel, line: int) -> None:
    model.values[line], model.violations_by_line[line] = model.grade_line(line)


@inline
def most_saved(model: LineModel, row: int) -> float:
    """A guess, since the row may yet have a lower value than any so far."""
    violation = model.violations_by_line[row]
    return max(0.0, model.values[row] - model.floors[row]) + penalty_of(model, violation, violation)


@inline
def with_line(model: LineModel, line: int, own: Grade, whole: Grade) -> Grade:
    return (
        whole[0] + (own[0] - model.values[line]),
        whole[1] + (own[1] - model.violations_by_line[line]),
    )


@inline
def list_columns(model: LineModel) -> int:
    count = 0
    for element in model.edited[: model.edits]:
        column = model.column_of[element]
        if not model.touched[column]:
            model.touched[column], model.lines[count] = 1, len(model.floors) + column
            count += 1
    for line in model.lines[:count]:
        model.touched[line - len(model.floors)] = 0
    return count


@inline
def add_standard_edits(model: LineModel, first: int, second: int) -> None:
    """A hook: those of a standard move."""
    add_edit(model, first, second)


@inline
def add_swap_edits(model: LineModel, first: int, second: int) -> None:
    add_edit(model, first, model.mirror[second])
    add_edit(model, second, model.mirror[first])


@glue
def grade_by_lines(given: DeltaModel, first: int, second: int) -> Grade:
    model = as_line_model(given)
    model.edits, model.balanced = 0, False
    add_standard_edits(model, first, second)
    return model.grade_edits(math.inf)


@glue
def advance_by_lines(given: DeltaModel, first: int, second: int) -> None:
    model = as_line_model(given)
    model.edits = 0
    add_standard_edits(model, first, second)
    model.advance_edits()
