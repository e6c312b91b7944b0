"""The flow shop's part of a solver."""

import math
from collections import defaultdict

from ...components.core.arrays import Ints
from ...components.core.model import UNKNOWN
from ...files.errors import quoted
from ...files.text import FilePath
from ..solutions import numbers_by_name, solution_rows
from ..specification import InfeasibleError, Solution, Specification
from ..terms import described_order
from .instance import COMPLETION, MAKESPAN, TARDINESS, FlowInstance
from .model import Flow
from .reader import flow_reader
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


def read_order(instance: FlowInstance, path: FilePath) -> Solution:
    """The order in which a table's jobs start. The starts must be those that follow from it."""
    terms, starts = instance.terms, defaultdict(list)
    for row in solution_rows(path, ["start"], ["job", "machine"]):
        starts[row["job"]].append((row["machine"], row["start"] or 0))
    names = sorted(starts, key=lambda job: sum(start for _, start in starts[job]))
    known = [str(terms.job(job, 0)) for job in range(instance.size)]
    solution = described_order(terms, numbers_by_name(names, None, known, 0, "job"))
    for job, machine, ticks, _ in flow_operations(instance, solution):
        name, start = str(terms.machine(machine)), terms.time(ticks)
        if not any(m == name and math.isclose(s, start) for m, s in starts[known[job]]):
            cause = f"job {quoted(known[job])} starts on machine {quoted(name)} at {start}"
            raise InfeasibleError(f"in this order of the jobs, {cause}, which the table lacks")
    return solution


def flow_rules(name: str, goal: int) -> Specification:
    reader = flow_reader(goal)
    return Specification(
        name,
        reader.read,
        Flow,
        flow_solution,
        restore_order,
        validate_order,
        {".csv": flow_csv},
        layouts=reader.layouts,
        roles=reader.roles,
        read_solution=read_order,
    )


MAKESPAN_SPECIFICATION = flow_rules("flowshop", MAKESPAN)
COMPLETION_SPECIFICATION = flow_rules("flowshop:completion", COMPLETION)
TARDINESS_SPECIFICATION = flow_rules("flowshop:tardiness", TARDINESS)
