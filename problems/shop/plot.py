"""Draws a schedule, with its setups and downtime."""

from typing import Any

from ..gantt import Bar, draw_gantt
from ..specification import Solution
from .instance import ShopInstance
from .validator import placed_operations


def plot_schedule(instance: ShopInstance, solution: Solution, axes: Any) -> None:
    rows = {machine: row for row, machine in enumerate(instance.machines)}
    placed = placed_operations(instance, solution)
    draw_gantt(
        axes,
        [str(instance.terms.machine(machine)) for machine in rows],
        [
            Bar(rows[p.machine], p.start, p.end, job)
            for p, job in zip(placed, instance.jobs, strict=True)
        ],
        instance.terms,
        setup=[Bar(rows[p.machine], p.setup_start, p.start) for p in placed],
        downtime=[
            Bar(rows[m], *span) for m, press in instance.presses.items() for span in press.downtimes
        ],
    )
