"""Plays a schedule through in plain Python. It shares no code with the search."""

import bisect
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from ..rules import InfeasibleError, Solution
from .instance import TOLERANCE, FleetInstance

LATEST_START = 2**31


class Played(NamedTuple):
    """By job, the period in which it ends; by period, the volume sent and the jobs active."""

    completions: dict[int, int]
    volumes: dict[int, float]
    active: Counter[int]


def play(instance: FleetInstance, solution: Solution) -> Played:
    starts = solution.get("starts")
    if not isinstance(starts, list) or len(starts) != instance.job_count:
        raise InfeasibleError(
            f"the solution needs 'starts': a list of {instance.job_count} periods"
        )
    played = Played({}, defaultdict(float), Counter())
    loads: dict[tuple[int, int], float] = defaultdict(float)
    bounds = np.searchsorted(instance.sessions["job"], np.arange(instance.job_count + 1)).tolist()
    for job in instance.jobs.tolist():
        if type(starts[job]) is not int or not 0 <= starts[job] < LATEST_START:
            raise InfeasibleError(f"the start of job {job} must be a whole number from 0 up")
        periods, machines, uses, rates, capacities = (
            instance.sessions[key][bounds[job] : bounds[job + 1]].tolist()
            for key in ("period", "machine", "use", "rate", "capacity")
        )
        horizon, period = divmod(starts[job], instance.periods)
        left, now, index = float(instance.loads[job]), -1, bisect.bisect_left(periods, period)
        while left > TOLERANCE:
            if index == len(periods):
                horizon, index = horizon + 1, 0
            before, now = now, horizon * instance.periods + periods[index]
            amount = min(left, uses[index] * rates[index])
            if (
                amount < instance.minimum_load - TOLERANCE
                and left > instance.minimum_load + TOLERANCE
            ):
                raise InfeasibleError(f"job {job} gets less than the minimum load in period {now}")
            left -= amount
            played.active[now] += now != before
            played.volumes[now] += amount
            loads[machines[index], now] += amount / rates[index]
            if played.active[now] > instance.limit:
                raise InfeasibleError(f"job {job} is one too many in period {now}")
            if loads[machines[index], now] > capacities[index] + 2 * TOLERANCE:
                raise InfeasibleError(
                    f"job {job} overloads machine {machines[index]} in period {now}"
                )
            if played.volumes[now] > instance.capacity + 2 * TOLERANCE:
                raise InfeasibleError(f"job {job} exceeds the global capacity in period {now}")
            index += 1
        played.completions[job] = now
    return played


def validate_starts(instance: FleetInstance, solution: Solution) -> float:
    return sum(play(instance, solution).completions.values())
