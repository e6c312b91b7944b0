"""The flow shop's part of a solver."""

import functools

from ...components.arrays import Ints
from ...components.model import UNKNOWN
from ..specification import Solution, Specification
from ..terms import described_order
from .instance import COMPLETION, MAKESPAN, TARDINESS, FlowInstance
from .model import Flow
from .reader import flow_reader, read_flow
from .validator import job_order, operation_ends, validate_order


def flow_solution(flow: Flow) -> Solution:
    return described_order(flow.instance.terms, flow.genes.tolist())


def restore_order(flow: Flow, solution: Solution, genes: Ints) -> float:
    genes[:] = job_order(flow.instance, solution)
    return UNKNOWN


def flow_operations(instance: FlowInstance, solution: Solution) -> list[tuple[int, int, int, int]]:
    """Job, machine, start and end."""
    ends, times = operation_ends(instance, solution), instance.times.tolist()
    return [
        (job, m, end - times[job][m], end)
        for job in job_order(instance, solution)
        for m, end in enumerate(ends[job])
    ]


def flow_csv(instance: FlowInstance, solution: Solution) -> str:
    terms = instance.terms
    rows = [
        (terms.job(job, 0), terms.machine(machine), terms.time(start), terms.time(end))
        for job, machine, start, end in flow_operations(instance, solution)
    ]
    return terms.csv(("job", "machine", "start", "end"), rows)


def flow_rules(name: str, goal: int) -> Specification:
    return Specification(
        name,
        functools.partial(read_flow, goal=goal),
        Flow,
        flow_solution,
        restore_order,
        validate_order,
        {".csv": flow_csv},
        layouts=flow_reader(goal).layouts,
        roles=flow_reader(goal).roles,
    )


MAKESPAN_SPECIFICATION = flow_rules("flowshop", MAKESPAN)
COMPLETION_SPECIFICATION = flow_rules("flowshop:completion", COMPLETION)
TARDINESS_SPECIFICATION = flow_rules("flowshop:tardiness", TARDINESS)
