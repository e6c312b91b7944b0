"""The flow shop's part of a solver."""

import functools

from ...files.tables import csv_text
from ..specification import Solution, Specification
from .instance import COMPLETION, MAKESPAN, TARDINESS, FlowInstance, load_flow
from .model import Flow
from .validator import operation_ends, validate_order


def flow_solution(flow: Flow) -> Solution:
    return {"order": flow.genes.tolist()}


def flow_operations(instance: FlowInstance, solution: Solution) -> list[tuple[int, int, int, int]]:
    """Job, machine, start and end."""
    ends, times = operation_ends(instance, solution), instance.times.tolist()
    return [
        (job, m, end - times[job][m], end)
        for job in solution["order"]
        for m, end in enumerate(ends[job])
    ]


def flow_csv(instance: FlowInstance, solution: Solution) -> str:
    return csv_text(("job", "machine", "start", "end"), flow_operations(instance, solution))


def flow_rules(name: str, goal: int) -> Specification:
    return Specification(
        name,
        functools.partial(load_flow, goal=goal),
        Flow,
        flow_solution,
        validate_order,
        {".csv": flow_csv},
    )


MAKESPAN_SPECIFICATION = flow_rules("flowshop", MAKESPAN)
COMPLETION_SPECIFICATION = flow_rules("flowshop:completion", COMPLETION)
TARDINESS_SPECIFICATION = flow_rules("flowshop:tardiness", TARDINESS)
