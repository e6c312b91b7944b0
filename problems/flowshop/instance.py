"""A flow shop."""

from typing import Any

import numpy as np

from ...files.errors import InputError
from ..dates import Dates, check_dates
from ..shop.instance import MAX_HORIZON, TOO_LONG, shop_contents
from ..solutions import numbers_by_name
from ..specification import Instance, Solution, fingerprint_of
from ..terms import NO_TERMS, Terms

MAKESPAN, COMPLETION, TARDINESS = range(3)
MAX_FLOW_OPERATIONS = 10_000_000
FLOW_LIMIT = f"a flow shop has at most {MAX_FLOW_OPERATIONS:,} operations"


class FlowInstance(Instance):
    """`times` has a row for each job."""

    def __init__(
        self,
        name: str,
        times: Any,
        dates: Dates,
        goal: int = MAKESPAN,
        source: object = None,
        terms: Terms = NO_TERMS,
    ) -> None:
        self.name, self.dates, self.goal, self.source = name, dates, goal, source
        self.terms, self.scale = terms, terms.scale
        if len({len(row) for row in times}) != 1 or not len(times[0]):
            raise InputError(
                "there must be at least one job, each with a time on every machine", source
            )
        if sum(sum(map(int, row)) for row in times) >= MAX_HORIZON:
            raise InputError(TOO_LONG, source)
        self.times, self.size = np.array(times, np.int32, order="C"), len(times)
        check_dates(dates, self.size, source)
        if "release" in dates:
            raise InputError("a flow shop has no release dates", source)
        if goal == TARDINESS and not dates:
            raise InputError(
                "tardiness needs a line 'due: ...' or a column due; `generate --base` adds a line",
                source,
            )
        self.fingerprint = fingerprint_of(
            self.times,
            self.size,
            goal,
            dates if goal == TARDINESS else None,
            *[self.scale] * (self.scale > 1),
        )

    def renumbered(self, solution: Solution) -> Solution:
        terms = self.terms
        if not terms.jobs or "jobs" not in solution:
            return solution
        known = [terms.jobs[job] for job in terms.listed or range(self.size)]
        order = numbers_by_name(solution["jobs"], solution.get("order"), known, 0, "job")
        return solution | {"order": order}

    def contents(self) -> str:
        dated = ", due dates" * (self.goal == TARDINESS)
        return shop_contents(self.size, self.times.shape[1], self.times.size) + dated

    def with_goal(self, goal: int) -> "FlowInstance":
        if goal == self.goal:
            return self
        other = FlowInstance(self.name, self.times, self.dates, goal, self.source, self.terms)
        other.reading, other.notes = self.reading, self.notes
        return other

    def __repr__(self) -> str:
        return f"<flow shop {self.name!r}: {self.size} jobs, {self.times.shape[1]} machines>"
