"""Checks a blocking schedule in plain Python. It shares no code with the search."""

import itertools

from ..specification import InfeasibleError, Solution
from ..terms import machines_and_starts
from .instance import BlockingInstance


def stays(instance: BlockingInstance, solution: Solution) -> list[tuple[int, int, int, int, int]]:
    """For each operation: its job and machine, and when it starts, ends and leaves the machine."""
    terms = instance.terms
    entries = machines_and_starts(terms, solution, instance.size)
    rows = []
    for job, operations in enumerate(instance.jobs):
        ready = instance.releases[job]
        for operation in operations:
            (machine, start), name = entries[operation], instance.shop.operations[operation].name
            if machine != instance.machines[operation] or start < ready:
                own = terms.machine(instance.machines[operation])
                raise InfeasibleError(
                    f"{name} must be on machine {own}, from {terms.time(ready)} on"
                )
            ready = start + instance.times[operation]
            rows.append(
                (
                    job,
                    machine,
                    start,
                    ready,
                    ready if operation == operations[-1] else entries[operation + 1][1],
                )
            )
    return rows


def validate_blocking(instance: BlockingInstance, solution: Solution) -> float:
    """Jobs may swap machines: one can enter at the very moment that another leaves."""
    rows, terms = stays(instance, solution), instance.terms
    held = sorted((machine, start, leave, job) for job, machine, start, _, leave in rows)
    for (machine, _, leave, a), (other, start, _, b) in itertools.pairwise(held):
        if machine == other and start < leave:
            raise InfeasibleError(
                f"job {terms.job(b)} enters machine {terms.machine(machine)} at"
                f" {terms.time(start)}, before job {terms.job(a)} leaves"
            )
    ends = [rows[job[-1]][3] for job in instance.jobs]
    if instance.due is None:
        return terms.time(max(ends))
    return terms.time(sum(max(0, end - due) for end, due in zip(ends, instance.due, strict=True)))
