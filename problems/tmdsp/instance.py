"""A TMDSP instance (Andrade et al. 2019). Only the sessions that can be used are kept."""

import copy
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from ...files.errors import counted
from ..specification import Instance, fingerprint_of

TOLERANCE = 1e-6
MAX_AMOUNT = 1e9
# Each count's limit, the tables' columns, and the sections that may be left out.
COUNTS = {"periods": 1_000_000, "machines": 10_000_000, "jobs": 1_000_000}
TABLES = {
    "machine_periods": ("machine", "period", "rate", "capacity"),
    "loads": ("load",),
    "jobs_periods": ("job", "period", "machine", "consumption"),
}
LIMITS = ("global_capacity", "maximum_num_jobs_per_period", "minimum_load")
SECTIONS = (*COUNTS, *TABLES, *LIMITS)

Numbers = NDArray[np.float64]
# Raises the error for a cause, in a section and perhaps a row of it.
Fail = Callable[[str, str, int], NoReturn]


class FleetInstance(Instance):
    """The sessions are in the order in which they are taken: by job, period, larger consumption
    and machine. `jobs` lists the ids of those that can be scheduled."""

    single_task = False

    def __init__(
        self, name: str, sections: dict[str, Numbers], fail: Fail, source: object = None
    ) -> None:
        self.name, self.source = name, source
        tables = checked_sections(sections, fail)
        self.periods, self.machine_count, self.job_count = (
            int(tables[key][0, 0]) for key in COUNTS
        )
        self.capacity, limit, self.minimum_load = (float(tables[key][0, 0]) for key in LIMITS)
        self.limit, self.loads = int(min(limit, self.job_count)), tables["loads"][:, 0]
        offers, sessions = tables["machine_periods"], tables["jobs_periods"]
        job, period, machine = sessions[:, :3].T.astype(np.int64)
        slots = machine * self.periods + period
        offered, order = sorted_once(
            offers[:, 0].astype(np.int64) * self.periods + offers[:, 1].astype(np.int64),
            "machine_periods",
            fail,
        )
        sorted_once(job * self.periods * self.machine_count + slots, "jobs_periods", fail)
        rate, capacity = np.zeros((2, len(slots)))
        if len(offered):
            found = np.minimum(np.searchsorted(offered, slots), len(offered) - 1)
            rate, capacity = offers[order[found], 2:].T * (offered[found] == slots)
        use = sessions[:, 3]
        usable = np.flatnonzero((rate > 0) & (use > 0) & (use <= capacity))
        self.dropped = len(use) - len(usable)
        usable = usable[
            np.lexsort((machine[usable], -use[usable], (job * self.periods + period)[usable]))
        ]
        self.keep_sessions(
            {
                "job": job,
                "period": period,
                "machine": machine,
                "use": use,
                "rate": rate,
                "capacity": capacity,
            },
            usable,
        )
        if not self.size:
            fail("no job has both a load and a session that it can use", "jobs_periods", 0)

    def contents(self) -> str:
        counts = self.job_count, self.machine_count, self.periods, len(self.sessions["job"])
        return ", ".join(map(counted, counts, ("job", "machine", "period", "usable session")))

    def keep_sessions(self, columns: dict[str, Any], rows: Any) -> None:
        self.sessions = {key: column[rows] for key, column in columns.items()}
        served = np.bincount(self.sessions["job"], minlength=self.job_count) > 0
        self.jobs = np.flatnonzero(served & (self.loads > TOLERANCE))
        self.size = len(self.jobs)
        self.fingerprint = fingerprint_of(
            self.periods,
            self.capacity,
            self.limit,
            self.minimum_load,
            self.loads,
            *self.sessions.values(),
        )
        notes = []
        if self.dropped:
            notes.append(
                f"{self.dropped:,} sessions were dropped: their machine is absent or too small"
            )
        if self.size < self.job_count:
            idle = np.setdiff1d(np.arange(self.job_count), self.jobs)
            notes.append(f"left out, having no usable session or no load: {named_jobs(idle)}")
        self.notes = tuple(notes)

    def with_single_task(self) -> "FleetInstance":
        """A job uses one machine in a period: that of its first session there."""
        if self.single_task:
            return self
        other = copy.copy(self)
        visits = self.sessions["job"] * self.periods + self.sessions["period"]
        other.single_task = True
        other.keep_sessions(self.sessions, np.unique(visits, return_index=True)[1])
        return other

    def __repr__(self) -> str:
        return f"<tmdsp instance {self.name!r}: {self.job_count} jobs, {self.periods} periods>"


def named_jobs(jobs: Any) -> str:
    more = f" and {len(jobs) - 50} more" if len(jobs) > 50 else ""
    return f"job{'s' * (len(jobs) > 1)} {', '.join(map(str, jobs[:50]))}{more}"


def sorted_once(
    keys: NDArray[np.int64], section: str, fail: Fail
) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    for repeat in np.flatnonzero(keys[1:] == keys[:-1])[:1]:
        fail(
            (
                "an earlier row has the same"
                f" {' and '.join(TABLES[section][: 2 + (section == 'jobs_periods')])}"
            ),
            section,
            order[repeat + 1],
        )
    return keys, order


def checked_sections(sections: dict[str, Numbers], fail: Fail) -> dict[str, Numbers]:
    """Each section as a table with a row for each entry."""
    missing = [name for name in SECTIONS if name not in sections]
    if missing:
        fail(f"these sections are missing: {', '.join(missing)}", "", 0)
    tables: dict[str, Numbers] = {}
    for name in SECTIONS:
        columns, numbers = TABLES.get(name, (name,)), sections[name].ravel()
        if len(numbers) % len(columns) or (name not in TABLES and len(numbers) != 1):
            wanted = f"rows of {', '.join(columns)}" if name in TABLES else "one number"
            fail(f"{name} must hold {wanted}", name, len(numbers) // len(columns))
        tables[name] = numbers.reshape(-1, len(columns))
        for column, values in zip(columns, tables[name].T, strict=True):
            low, high, whole = value_range(column, tables)
            wrong = ~((values >= low) & (values <= high)) | (whole & (values != np.floor(values)))
            for row in np.flatnonzero(wrong)[:1]:
                what = (
                    f"unknown {column} {values[row]:g}: it"
                    if f"{column}s" in COUNTS
                    else f"{column} is {values[row]:g}, but"
                )
                fail(
                    f"{what} must be a {'whole ' * whole}number from {low:g} to {high:g}", name, row
                )
    if len(tables["loads"]) != tables["jobs"][0, 0]:
        fail(
            f"there are {tables['jobs'][0, 0]:g} jobs, but {len(tables['loads'])} loads", "loads", 0
        )
    if np.prod([tables[name][0, 0] for name in COUNTS]) >= 2**63:
        fail("jobs times machines times periods must be below 2^63", "jobs", 0)
    return tables


def value_range(column: str, tables: dict[str, Numbers]) -> tuple[float, float, bool]:
    """The least and greatest value, and whether it is a whole number."""
    if column in COUNTS:
        return 1, COUNTS[column], True
    if f"{column}s" in COUNTS:
        return 0, tables[f"{column}s"][0, 0] - 1, True
    if column == "maximum_num_jobs_per_period":
        return 1, 1e300, True
    return 0, 1e300 if column == "global_capacity" else MAX_AMOUNT, False
