"""Puts the rows of a job in the order of its steps."""

import itertools
import re
from typing import Any, NamedTuple

from ....files.errors import InputError, quoted
from ....files.tabular.cells import is_numeral
from ....files.tabular.table import Table
from .columns import JOB_HEADINGS, OPERATION_HEADINGS, STEP_HEADINGS, first_column
from .names import filled_labels, natural_key


class RoutingStep(NamedTuple):
    """An operation. `row` is the index of its first row, and `times` are by machine."""

    row: int
    labels: dict[str, Any]
    times: dict[str, float]

    @property
    def name(self) -> str:
        return f"step {self.labels['step']} of job {quoted(self.labels['job'])}"


class StepOrder:
    """What orders a job's rows: a column of numbers, or of labels such as Op10, or nothing."""

    def __init__(self, table: Table, job: int, jobs: list[list[int]]) -> None:
        self.table = table
        step, name = (first_column(table, kind) for kind in (STEP_HEADINGS, OPERATION_HEADINGS))
        # Beside a job, "Order" is that of its steps if it differs between them.
        for column in table.columns(JOB_HEADINGS[1]) if step is None else ():
            cells = table.labels(column)
            if column != job and any(cells[rows[0]] != cells[rows[-1]] for rows in jobs):
                step = column if all(map(is_numeral, cells)) else step
        self.columns = [column for column in (step, name) if column is not None]
        self.labels = filled_labels(table, self.columns[0], "step") if self.columns else None
        self.names = table.labels(self.columns[1]) if self.columns[1:] else None
        self.ranks: list[Any] | None = None
        if not self.labels:
            return
        if 2 * sum(map(is_numeral, self.labels)) > len(self.labels):
            self.ranks = table.numbers(self.columns[:1], "a step")[:, 0].tolist()
            return
        stems = [re.sub(r"[0-9]+", "0", label) for label in self.labels]
        if all("0" in stems[rows[0]] and len({stems[r] for r in rows}) == 1 for rows in jobs):
            self.ranks = [natural_key(label)[0] for label in self.labels]
        else:
            self.names = self.labels

    def steps(
        self, job: str, rows: list[int], options: list[dict[str, float]], flexible: bool
    ) -> list[RoutingStep]:
        """Rows of one step are a choice of machines."""
        keys: Any = self.ranks or self.labels or range(len(options))
        rows = sorted(rows, key=keys.__getitem__) if self.ranks else rows
        steps: list[RoutingStep] = []
        met = set()
        for _, (first, *others) in itertools.groupby(rows, keys.__getitem__):
            labels = {"job": job, "step": self.step_label(first, len(steps) + 1)}
            step = RoutingStep(
                first, labels | ({"name": self.names[first]} if self.names else {}), options[first]
            )
            if flexible and self.labels and not self.ranks:
                if keys[first] in met:
                    cause = f"job {quoted(job)} comes back to {quoted(keys[first])}"
                    self.fail(f"{cause}; add a column step, with numbers", first)
                met.add(keys[first])
            for row in others:
                before = self.table.rows[first].line
                if step.times.keys() & options[row].keys():
                    self.fail(f"{step.name} was already given on line {before}", row)
                if not flexible:
                    cause = f"{step.name} has another machine on line {before}"
                    self.fail(f"this looks like a flexible job shop: {cause}", row)
                step.times.update(options[row])
            steps.append(step)
        return steps

    def step_label(self, row: int, position: int) -> str | int:
        if not self.ranks or not self.labels:
            return position
        rank = self.ranks[row]
        return int(rank) if isinstance(rank, float) and rank.is_integer() else self.labels[row]

    def fail(self, cause: str, row: int) -> None:
        raise InputError(cause, self.table.source, self.table.rows[row].line)
