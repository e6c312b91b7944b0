"""Plays a schedule through in plain Python. It shares no code with the search."""

import bisect
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..specification import InfeasibleError, Solution
from .instance import TOLERANCE, FleetInstance

LATEST_START = 2**31
# A session's period and machine, what it sends, and what it uses of which capacity.
Taken = tuple[int, int, float, float, float]


class Played(NamedTuple):
    """By job, the period in which it ends; by period, the volume sent and the jobs active."""

    completions: dict[int, int]
    volumes: dict[int, float]
    active: Counter[int]


def sessions_taken(instance: FleetInstance, job: int, start: int) -> Iterator[Taken]:
    first, end = np.searchsorted(instance.sessions["job"], [job, job + 1])
    periods, machines, uses, rates, capacities = (
        instance.sessions[key][first:end].tolist()
        for key in ("period", "machine", "use", "rate", "capacity")
    )
    horizon, period = divmod(start, instance.periods)
    left, index = float(instance.loads[job]), bisect.bisect_left(periods, period)
    while left > TOLERANCE:
        if index == len(periods):
            horizon, index = horizon + 1, 0
        now, amount = (
            horizon * instance.periods + periods[index],
            min(left, uses[index] * rates[index]),
        )
        if amount < instance.minimum_load - TOLERANCE and left > instance.minimum_load + TOLERANCE:
            raise InfeasibleError(f"job {job} gets less than the minimum load in period {now}")
        yield now, machines[index], amount, amount / rates[index], capacities[index]
        left, index = left - amount, index + 1


def play(instance: FleetInstance, solution: Solution) -> Played:
    starts = solution.get("starts")
    if not isinstance(starts, list) or len(starts) != instance.job_count:
        raise InfeasibleError(
            f"the solution needs 'starts': a list of {instance.job_count} periods"
        )
    played = Played({}, defaultdict(float), Counter())
    loads: dict[tuple[int, int], float] = defaultdict(float)
    for job in instance.jobs.tolist():
        if type(starts[job]) is not int or not 0 <= starts[job] < LATEST_START:
            raise InfeasibleError(f"the start of job {job} must be a whole number from 0 up")
        for now, machine, amount, use, capacity in sessions_taken(instance, job, starts[job]):
            played.active[now] += now != played.completions.get(job)
            played.completions[job] = now
            played.volumes[now] += amount
            loads[machine, now] += use
            if played.active[now] > instance.limit:
                raise InfeasibleError(f"job {job} is one too many in period {now}")
            if loads[machine, now] > capacity + 2 * TOLERANCE:
                raise InfeasibleError(f"job {job} overloads machine {machine} in period {now}")
            if played.volumes[now] > instance.capacity + 2 * TOLERANCE:
                raise InfeasibleError(f"job {job} exceeds the global capacity in period {now}")
    return played


def validate_starts(instance: FleetInstance, solution: Solution) -> float:
    return sum(play(instance, solution).completions.values())
