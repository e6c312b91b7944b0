"""The TMDSP for CP-SAT. Since a start settles all that a job takes, the paper's integer model comes
down to one choice among starts for each job."""

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..exact import ExactModel, Reader
from ..specification import Solution
from .instance import TOLERANCE, FleetInstance
from .visits import new_visits

# Amounts are whole numbers of this size. Rounding them keeps well within the validator's tolerance.
UNIT = TOLERANCE / 1000
# A session's period and machine, what it sends, and what it uses of which capacity.
Share = tuple[int, int, float, float, float]


def fleet_size(instance: FleetInstance, solution: Solution, upper: int) -> float:
    visits, _ = new_visits(instance)
    slack = upper - int(visits.earliest.sum())
    starts = np.diff(visits.offsets) * slack / instance.periods + 1
    return float((starts * visits.longest).sum()) * (1 + len(visits.volumes) / len(visits.times))


def usable_starts(instance: FleetInstance, job: int) -> Iterator[list[Share]]:
    """What the job takes from each start on, unless a session would send less than the minimum."""
    own, keys = instance.sessions["job"] == job, ("period", "machine", "use", "rate", "capacity")
    sessions = list(zip(*(instance.sessions[key][own].tolist() for key in keys), strict=True))
    openings = np.unique(instance.sessions["period"][own], return_index=True)[1].tolist()
    for first in (h * len(sessions) + opening for h in itertools.count() for opening in openings):
        shares, unsent = [], float(instance.loads[job])
        for horizon, index in (divmod(count, len(sessions)) for count in itertools.count(first)):
            period, machine, use, rate, capacity = sessions[index]
            sent = min(unsent, use * rate)
            if sent + TOLERANCE < instance.minimum_load < unsent - TOLERANCE:
                break
            shares.append(
                (horizon * instance.periods + period, machine, sent, sent / rate, capacity)
            )
            if (unsent := unsent - sent) <= TOLERANCE:
                yield shares
                break


def build_fleet(
    model: Any, instance: FleetInstance, solution: Solution, upper: int
) -> tuple[Any, Reader]:
    """In a schedule that is no worse than the known one, no job ends later than its earliest by
    more than all of them together do in that one."""
    earliest = new_visits(instance)[0].earliest.tolist()
    choices: dict[int, dict[int, Any]] = defaultdict(dict)
    rows: dict[tuple[int, int], list[tuple[int, Any]]] = defaultdict(list)
    limits, objective, ends = {}, [], {}
    for job, least in zip(instance.jobs.tolist(), earliest, strict=True):
        for taken in usable_starts(instance, job):
            if taken[-1][0] - least > upper - sum(earliest):
                break
            chosen = choices[job][taken[0][0]] = model.new_bool_var("")
            model.add_hint(chosen, taken[0][0] == solution["starts"][job])
            ends[job, taken[0][0]] = taken[-1][0]
            objective.append(taken[-1][0] * chosen)
            for period in {session[0] for session in taken}:
                rows[period, -1].append((1, chosen))
                limits[period, -1], limits[period, -2] = (
                    instance.limit,
                    int(min(instance.capacity + TOLERANCE, 1e9) / UNIT),
                )
            for period, machine, amount, use, capacity in taken:
                rows[period, -2].append((round(amount / UNIT), chosen))
                rows[period, machine].append((round(use / UNIT), chosen))
                limits[period, machine] = int((capacity + TOLERANCE) / UNIT)
        model.add_exactly_one(choices[job].values())
    for key, terms in rows.items():
        if (
            min(
                sum(weight for weight, _ in terms),
                max(weight for weight, _ in terms) * (len(terms) if key[1] < 0 else instance.limit),
            )
            > limits[key]
        ):
            model.add(sum(weight * chosen for weight, chosen in terms) <= limits[key])

    def read(value: Any) -> Solution:
        starts = {
            job: next(s for s, chosen in options.items() if value(chosen))
            for job, options in choices.items()
        }
        makespan = max(ends[pair] for pair in starts.items())
        return {
            "starts": [starts.get(job) for job in range(instance.job_count)],
            "makespan": makespan,
        }

    return sum(objective), read


FLEET_MODEL = ExactModel(fleet_size, build_fleet)
