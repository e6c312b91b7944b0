"""The flow shop for CP-SAT: one literal orders each pair of jobs on all machines."""

import itertools
from typing import Any

from ..exact import ExactModel, Reader, at_least, hinted
from ..specification import Solution
from ..terms import described_order
from .instance import MAKESPAN, TARDINESS, FlowInstance
from .validator import job_order, operation_ends


def build_flow(
    model: Any, instance: FlowInstance, solution: Solution, upper: int
) -> tuple[Any, Reader]:
    times, jobs = instance.times.tolist(), range(instance.size)
    horizon = upper if instance.goal == MAKESPAN else sum(map(sum, times))
    ends = [
        [hinted(model, 0, horizon, end) for end in row]
        for row in operation_ends(instance, solution)
    ]
    starts = [[end - time for end, time in zip(ends[job], times[job], strict=True)] for job in jobs]
    for job in jobs:
        for start, ready in zip(starts[job], [0, *ends[job]], strict=False):
            model.add(start >= ready)
    for machine in range(len(times[0])):
        model.add_no_overlap(
            model.new_fixed_size_interval_var(starts[job][machine], times[job][machine], "")
            for job in jobs
        )
    known = job_order(instance, solution)
    for a, b in itertools.combinations(jobs, 2):
        first = model.new_bool_var("")
        model.add_hint(first, known.index(a) < known.index(b))
        for machine in range(len(times[0])):
            model.add(ends[a][machine] <= starts[b][machine]).only_enforce_if(first)
            model.add(ends[b][machine] <= starts[a][machine]).only_enforce_if(~first)
    due = instance.dates["due"] if instance.goal == TARDINESS else [0] * instance.size
    late = [ends[job][-1] - due[job] for job in jobs]
    objective = (
        at_least(model, upper, *late)
        if instance.goal == MAKESPAN
        else sum(at_least(model, upper, end) for end in late)
    )
    return objective, lambda value: described_order(
        instance.terms, sorted(jobs, key=lambda job: sum(map(value, starts[job] + ends[job])))
    )


FLOW_MODEL = ExactModel(
    lambda instance, solution, upper: 3 * instance.size * instance.times.size, build_flow
)
