"""The blocking job shop as the designer sees it."""

from typing import Any

from ...components.registry import PERMUTATIONS, Registry, declared_in, general_components
from ...files.tabular.sheet import TABLE_SUFFIXES
from ..gantt import Bar, draw_gantt
from ..problem import Problem
from ..specification import Solution
from .exact import BLOCKING_MODEL
from .instance import (
    BlockingInstance,
    add_blocking_dates,
    blocking_from_arrays,
    blocking_text,
    generate_blocking,
)
from .specification import BLOCKING_SPECIFICATION
from .validator import stays


def plot_blocking(instance: BlockingInstance, solution: Solution, axes: Any) -> None:
    rows, held = (
        {machine: row for row, machine in enumerate(instance.shop.machines)},
        stays(instance, solution),
    )
    work = [Bar(rows[machine], start, end, job) for job, machine, start, end, _ in held]
    draw_gantt(
        axes,
        [str(instance.terms.machine(machine)) for machine in rows],
        work,
        instance.terms,
        blocked=[Bar(rows[machine], end, leave) for _, machine, _, end, leave in held],
    )


PROBLEMS = [
    Problem(
        specification=BLOCKING_SPECIFICATION,
        registry=Registry(
            general_components(*PERMUTATIONS)
            + declared_in(f"{__package__}.moves", f"{__package__}.reinsertion")
        ),
        from_arrays=blocking_from_arrays,
        kinds=("lawrence",),
        generate=generate_blocking,
        usual_size=15,
        instance_text=blocking_text,
        suffixes=(".txt", *TABLE_SUFFIXES),
        baselines=("default", "psa"),
        plot=plot_blocking,
        add_dates=add_blocking_dates,
        exact=BLOCKING_MODEL,
    )
]
