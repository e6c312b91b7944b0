"""The flow shop as the designer sees it."""

import functools
from typing import Any

from ...components.registry import PERMUTATIONS, Registry, declared_in, general_components
from ...files.tabular.sheet import TABLE_SUFFIXES
from ..gantt import Bar, draw_gantt
from ..problem import Problem
from ..specification import Solution
from .exact import FLOW_MODEL
from .generator import CORRELATIONS, add_due_dates, flow_text, generate_flow
from .instance import COMPLETION, MAKESPAN, TARDINESS, FlowInstance
from .reader import flow_from_arrays
from .specification import (
    COMPLETION_SPECIFICATION,
    MAKESPAN_SPECIFICATION,
    TARDINESS_SPECIFICATION,
    flow_operations,
)


def plot_flow(instance: FlowInstance, solution: Solution, axes: Any) -> None:
    bars = [
        Bar(machine, start, end, job)
        for job, machine, start, end in flow_operations(instance, solution)
    ]
    rows = [str(instance.terms.machine(machine)) for machine in range(instance.times.shape[1])]
    draw_gantt(axes, rows, bars, instance.terms)


PROBLEMS = [
    Problem(
        specification=specification,
        registry=Registry(
            general_components(*PERMUTATIONS)
            + declared_in(f"{__package__}.insertion", f"{__package__}.beam")
        ),
        from_arrays=functools.partial(flow_from_arrays, goal=goal),
        kinds=tuple(CORRELATIONS),
        generate=lambda *shape, load=specification.load: load(generate_flow(*shape)),
        usual_size=50,
        instance_text=flow_text,
        suffixes=(".txt", *TABLE_SUFFIXES),
        baselines=("default", "iterated-greedy", "tabu"),
        plot=plot_flow,
        add_dates=add_due_dates,
        exact=FLOW_MODEL,
    )
    for specification, goal in (
        (MAKESPAN_SPECIFICATION, MAKESPAN),
        (COMPLETION_SPECIFICATION, COMPLETION),
        (TARDINESS_SPECIFICATION, TARDINESS),
    )
]
