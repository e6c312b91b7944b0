"""A user's names and unit of time. The search knows only numbers and whole ticks."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ..files.errors import quoted
from ..files.tables import csv_text
from .specification import InfeasibleError, Solution, listed_numbers

# A time that is this near to a whole tick has only been through floating point.
TICK_ROUNDING = 1e-5


class Terms(NamedTuple):
    """All is empty for an instance that did not come from a table."""

    # Ticks in the user's unit.
    scale: int = 1
    unit: str = ""
    jobs: Sequence[str] = ()
    machines: Sequence[str | int] = ()
    # For each operation: its `job`, its `step` and perhaps its `name`.
    operations: Sequence[dict[str, Any]] = ()
    # The operations, or a flow shop's jobs, in the order of the table.
    listed: Sequence[int] = ()

    def time(self, ticks: Any) -> Any:
        return ticks if self.scale == 1 and isinstance(ticks, int) else float(ticks / self.scale)

    def job(self, index: int, first: int = 1) -> str | int:
        return self.jobs[index] if self.jobs else index + first

    def machine(self, number: int) -> str | int:
        return self.machines[number] if self.machines else number

    def with_unit(self, solution: Solution) -> Solution:
        return solution | {"unit": self.unit} if self.unit else solution

    def csv(self, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
        if self.unit:
            return csv_text([*header, "unit"], ([*row, self.unit] for row in rows))
        return csv_text(header, rows)


NO_TERMS = Terms()


def described_operations(terms: Terms, operations: list[dict[str, int]]) -> Solution:
    """The solution, of each operation's `machine` and its times in ticks."""
    if not terms.operations:
        return {"operations": operations}
    described = [
        terms.operations[index]
        | {
            key: terms.machine(value) if key == "machine" else terms.time(value)
            for key, value in operations[index].items()
        }
        for index in terms.listed
    ]
    return terms.with_unit({"operations": described})


def machines_and_starts(terms: Terms, solution: Solution, count: int) -> list[list[Any]]:
    """What `described_operations` was given. Operations are known by their job and step, or
    without those by their place. A start between two ticks is a fraction."""
    if not terms.operations:
        return listed_numbers(solution, "operations", ("machine", "start"), count)
    entries = solution.get("operations")
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InfeasibleError("the solution needs 'operations', each with a machine and a start")
    if len(entries) != count:
        raise InfeasibleError(f"the solution has {len(entries)} operations, not {count}")
    machines = {str(name): number for number, name in enumerate(terms.machines)}
    waiting = {(o["job"], str(o["step"])): index for index, o in enumerate(terms.operations)}
    placed: list[list[Any]] = [[]] * count
    for entry, index in zip(entries, terms.listed, strict=True):
        job, step = (str(entry.get(key, terms.operations[index][key])) for key in ("job", "step"))
        owner, machine = f"step {quoted(step)} of job {quoted(job)}", str(entry.get("machine"))
        if (job, step) not in waiting:
            raise InfeasibleError(f"{owner} stands twice, or is not in the table")
        if machine not in machines:
            raise InfeasibleError(f"{owner} is on the unknown machine {quoted(machine)}")
        start = entry.get("start")
        if type(start) not in (int, float) or not abs(start) < 1e18:
            raise InfeasibleError(f"{owner} needs a number as its start")
        ticks = Fraction(str(start)) * terms.scale
        whole = math.isclose(ticks, round(ticks), rel_tol=0, abs_tol=TICK_ROUNDING)
        placed[waiting.pop((job, step))] = [machines[machine], round(ticks) if whole else ticks]
    return placed


def described_order(terms: Terms, jobs: list[int]) -> Solution:
    """A flow shop's solution."""
    places = {job: place for place, job in enumerate(terms.listed)}
    names = {"jobs": [terms.jobs[job] for job in jobs]} if terms.jobs else {}
    return terms.with_unit({"order": [places.get(job, job) for job in jobs], **names})


def operations_csv(terms: Terms, header: Sequence[str], rows: Sequence[Sequence[int]]) -> str:
    """Of a table's operations. Each row is a machine and times in ticks, as `header` says."""
    lines = [
        [
            *terms.operations[index].values(),
            terms.machine(rows[index][0]),
            *map(terms.time, rows[index][1:]),
        ]
        for index in terms.listed
    ]
    return terms.csv([*terms.operations[0], *header], lines)
