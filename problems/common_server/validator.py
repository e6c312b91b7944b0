"""Checks a schedule in plain Python. It shares no code with the search."""

import itertools

from ..specification import InfeasibleError, Solution, listed_numbers
from .instance import ServerInstance


def placed_jobs(
    instance: ServerInstance, solution: Solution
) -> list[tuple[int, int, int, int, int]]:
    """Job, machine, setup start, start and end, in the order of the starts."""
    entries = listed_numbers(solution, "jobs", ("machine", "start"), instance.size)
    last: dict[int, tuple[int, int]] = {}
    placed = []
    for job in sorted(
        range(instance.size), key=lambda job: (entries[job][1], instance.processing[job])
    ):
        machine, start = entries[job]
        if not 0 <= machine < instance.machines or start < 0:
            raise InfeasibleError(
                f"job {job} needs a machine below {instance.machines} and a start from 0"
            )
        before, free = last.get(machine, (job, 0))
        begin, end = start - int(instance.setup[before, job]), start + int(instance.processing[job])
        if begin < free:
            raise InfeasibleError(
                f"machine {machine} is not free in time for job {job} and its setup"
            )
        last[machine] = job, end
        placed.append((job, machine, begin, start, end))
    return placed


def validate_jobs(instance: ServerInstance, solution: Solution) -> float:
    placed = placed_jobs(instance, solution)
    setups = sorted((begin, start, job) for job, _, begin, start, _ in placed if begin < start)
    for (_, end, a), (begin, _, b) in itertools.pairwise(setups):
        if begin < end:
            raise InfeasibleError(f"the server sets up jobs {a} and {b} at once")
    return max(entry[-1] for entry in placed)
