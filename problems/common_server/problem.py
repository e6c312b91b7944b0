"""The common server as the designer sees it."""

from typing import Any

from ...components.registry import PERMUTATIONS, Registry, declared_in, general_components
from ..gantt import Bar, draw_gantt
from ..problem import Problem
from ..specification import Solution
from .exact import SERVER_MODEL
from .instance import ServerInstance, generate_server, server_from_arrays, server_text
from .specification import SERVER_SPECIFICATION
from .validator import placed_jobs


def plot_server(instance: ServerInstance, solution: Solution, axes: Any) -> None:
    placed = placed_jobs(instance, solution)
    count = 1 + max(machine for _, machine, *_ in placed)
    work = [Bar(machine, start, end, job) for job, machine, _, start, end in placed]
    setups = [
        Bar(row, begin, start) for _, machine, begin, start, _ in placed for row in (machine, count)
    ]
    draw_gantt(axes, [*map(str, range(count)), "server"], work, setup=setups)


PROBLEMS = [
    Problem(
        specification=SERVER_SPECIFICATION,
        registry=Registry(general_components(*PERMUTATIONS) + declared_in(f"{__package__}.moves")),
        from_arrays=server_from_arrays,
        kinds=("paper",),
        generate=generate_server,
        usual_size=50,
        instance_text=server_text,
        suffixes=(".json",),
        baselines=("default", "ils", "annealing"),
        plot=plot_server,
        exact=SERVER_MODEL,
    )
]
