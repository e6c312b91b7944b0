"""Checks and measures an order in plain Python. It shares no code with the search."""

from ..specification import InfeasibleError, Solution
from .instance import MAKESPAN, TARDINESS, FlowInstance


def job_order(instance: FlowInstance, solution: Solution) -> list[int]:
    """`order` counts a table's jobs as it lists them."""
    order, terms = solution.get("order"), instance.terms
    if (
        not isinstance(order, list)
        or set(map(type, order)) != {int}
        or sorted(order) != list(range(instance.size))
    ):
        raise InfeasibleError(
            f"the solution needs an 'order': each job from 0 to {instance.size - 1} once"
        )
    return [terms.listed[place] for place in order] if terms.listed else order


def operation_ends(instance: FlowInstance, solution: Solution) -> list[list[int]]:
    """By job and machine."""
    times = instance.times.tolist()
    free, ends = [0] * len(times[0]), {}
    for job in job_order(instance, solution):
        now = 0
        for machine, time in enumerate(times[job]):
            now = free[machine] = max(now, free[machine]) + time
        ends[job] = list(free)
    return [ends[job] for job in range(instance.size)]


def validate_order(instance: FlowInstance, solution: Solution) -> float:
    completions = [ends[-1] for ends in operation_ends(instance, solution)]
    if instance.goal == TARDINESS:
        dues = zip(completions, instance.dates["due"], strict=True)
        return instance.terms.time(sum(max(0, end - due) for end, due in dues))
    return instance.terms.time(max(completions) if instance.goal == MAKESPAN else sum(completions))
