"""The TMDSP's part of a solver."""

import math
from typing import Any

import numpy as np

from ...components.core.arrays import Ints
from ...components.core.model import UNKNOWN
from ...files.tables import csv_text
from ...files.text import FilePath
from ..solutions import in_order_of, solution_rows
from ..specification import Solution, Specification
from .instance import FleetInstance
from .model import Fleet
from .reader import load_fleet, load_single_task
from .validator import play, validate_starts


def fleet_solution(fleet: Fleet) -> Solution:
    """A job that was left out has no start."""
    visits, instance = fleet.visits, fleet.instance
    horizons, places = np.divmod(fleet.genes[fleet.size :], np.diff(visits.offsets))
    opening = visits.offsets[:-1] + places
    periods = horizons.astype(np.int64) * visits.periods + visits.times[opening]
    placed = dict(zip(instance.jobs.tolist(), periods.tolist(), strict=True))
    return {
        "starts": [placed.get(job) for job in range(instance.job_count)],
        "makespan": int((periods + visits.spans[opening]).max()),
        "lower_bound": math.ceil(fleet.prices.bound * (1 - 1e-9)),
    }


def restore_starts(fleet: Fleet, solution: Solution, genes: Ints) -> float:
    visits, starts = fleet.visits, [solution["starts"][job] for job in fleet.instance.jobs]
    genes[: fleet.size] = np.argsort(starts, kind="stable")
    for job, start in enumerate(starts):
        times = visits.times[visits.offsets[job] : visits.offsets[job + 1]]
        horizon, period = divmod(start, visits.periods)
        if start >= len(fleet.table.active) // 2:
            # It would not fit the tables, so the decoder closes the gaps.
            return UNKNOWN
        genes[fleet.size + job] = horizon * len(times) + np.searchsorted(times, period)
    return validate_starts(fleet.instance, solution)


def starts_csv(instance: FleetInstance, solution: Solution) -> str:
    ends = play(instance, solution).completions
    rows = ((job, start, ends.get(job)) for job, start in enumerate(solution["starts"]))
    return csv_text(("job", "start", "completion"), rows)


def read_starts(instance: FleetInstance, path: FilePath) -> Solution:
    rows = in_order_of("job", solution_rows(path, ["job", "start"]), 0)
    return {"starts": [row["start"] for row in rows]}


FLEET_SEARCH: tuple[Any, Any, Any, Any, Any] = (
    Fleet,
    fleet_solution,
    restore_starts,
    validate_starts,
    {".csv": starts_csv},
)
MULTI_TASK_SPECIFICATION = Specification(
    "tmdsp", load_fleet, *FLEET_SEARCH, read_solution=read_starts
)
SINGLE_TASK_SPECIFICATION = Specification(
    "tmdsp:single-task", load_single_task, *FLEET_SEARCH, read_solution=read_starts
)
