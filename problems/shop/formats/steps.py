"""Puts the rows of a job in the order of its steps."""

import itertools
import re
from typing import Any, NamedTuple

from ....files.errors import quoted
from ....files.tabular.cells import is_numeral
from ....files.tabular.table import Table
from .columns import JOB_ROLE, OPERATION_ROLE, STEP_ROLE
from .names import natural_key

# What stands beside a number that counts steps. That of "Grind 80" counts something else.
STEP_WORD = re.compile(r"(j|job)?(o|opn?|oper|operation|s|st|step|seq|t|task|stage|pos|no|nr|)")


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

    def __init__(self, table: Table, job: list[int], jobs: dict[str, list[int]]) -> None:
        self.table, self.jobs, self.is_told = table, jobs, STEP_ROLE.name in table.named
        step, name = table.column(STEP_ROLE), table.column(OPERATION_ROLE)
        # Beside a job, "Order" is that of its steps if it differs between them.
        for column, title in enumerate(table.header if step is None and not self.is_told else ()):
            if column not in job and JOB_ROLE.rank(title) == 1:
                cells = table.labels(column)
                differs = any(cells[rows[0]] != cells[rows[-1]] for rows in jobs.values())
                step = column if differs and all(map(is_numeral, cells)) else step
        self.columns = [column for column in (step, name) if column is not None]
        self.labels = table.names(self.columns[0], "step") if self.columns else None
        self.names = table.names(self.columns[1], "operation", False) if self.columns[1:] else None
        self.ranks: list[Any] | None = None
        if self.labels and table.named.get(STEP_ROLE.name) != []:
            numeric = 2 * sum(map(is_numeral, self.labels)) > len(self.labels)
            self.ranks = (
                self.number_ranks(self.labels) if numeric else self.label_ranks(self.labels)
            )
        if not self.ranks:
            self.names = self.labels

    def rises(self, ranks: list[Any]) -> bool:
        pairs = (pair for rows in self.jobs.values() for pair in itertools.pairwise(rows))
        return all(ranks[a] <= ranks[b] for a, b in pairs)

    def number_ranks(self, labels: list[str]) -> list[Any]:
        """1.10 comes after 1.9 in an outline, and before it as a decimal."""
        labels = [label.replace(",", ".") for label in labels]
        dotted = "." in "".join(labels) and all(re.fullmatch(r"\d+(\.\d+)*", x) for x in labels)
        outline = [natural_key(label.removesuffix(".0"))[0] for label in labels if dotted]
        if dotted and any(label.count(".") > 1 for label in labels):
            return outline
        numbers: list[float] = self.table.numbers(self.columns[:1], "a step")[:, 0].tolist()
        for rows in self.jobs.values() if dotted else ():
            for a, b in itertools.pairwise(sorted(rows, key=outline.__getitem__)):
                if (numbers[a] < numbers[b]) == (outline[a] < outline[b]):
                    continue
                if self.rises(outline):
                    return outline
                doubt = f"step {labels[b]} follows {labels[a]} in an outline, but not as a decimal"
                flag = f"--columns step=,operation={self.table.title(self.columns[0])}"
                padded = any(re.search(r"\.\d+0$", label) for label in labels)
                taken = "the order of the rows is kept" * (self.rises(numbers) and not padded)
                self.table.doubt(doubt, f"put the rows in order, and give {flag}", b, taken)
                return numbers
        return numbers

    def label_ranks(self, labels: list[str]) -> list[Any] | None:
        stems = [re.sub(r"[0-9]+", "0", label) for label in labels]
        words, counts = set(), True
        for job, rows in self.jobs.items():
            if "0" not in stems[rows[0]] or len({stems[row] for row in rows}) > 1:
                return None
            words.add(re.sub(r"[\W\d_]", "", labels[rows[0]].removeprefix(job).lower()))
            numbers = sorted({int(re.findall(r"[0-9]{1,9}", labels[row])[-1]) for row in rows})
            runs = (range(step, step * len(numbers) + 1, step) for step in (1, 10))
            counts = counts and any(numbers == list(run) for run in runs)
        ranks = [natural_key(label)[0] for label in labels]
        title = self.table.title(self.columns[0])
        is_code = STEP_ROLE.matches(title) and max(map(len, words)) <= 3
        counts = counts or is_code or all(map(STEP_WORD.fullmatch, words))
        if self.is_told or counts or self.rises(ranks):
            return ranks
        doubt = f"the numbers in {quoted(title)} may order the steps"
        remedy = f"give --columns step={title} if they do"
        self.table.doubt(doubt, remedy, taken="are read as parts of names")
        return None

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
                    raise self.table.error(f"{cause}; add a column step, with numbers", first)
                met.add(keys[first])
            for row in others:
                before = self.table.rows[first].line
                if step.times.keys() & options[row].keys():
                    raise self.table.error(f"{step.name} was already given on line {before}", row)
                if not flexible:
                    cause = f"{step.name} has another machine on line {before}"
                    raise self.table.error(f"this looks like a flexible job shop: {cause}", row)
                step.times.update(options[row])
            steps.append(step)
        return steps

    def step_label(self, row: int, position: int) -> str | int:
        if not self.ranks or not self.labels:
            return position
        rank = self.ranks[row]
        return int(rank) if isinstance(rank, float) and rank.is_integer() else self.labels[row]
