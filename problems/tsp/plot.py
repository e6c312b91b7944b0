"""Draws a tour."""

from typing import Any

import numpy as np

from ..gantt import MOST_LABELS, chart_label
from ..specification import Solution
from .instance import TspInstance


def plot_tour(instance: TspInstance, solution: Solution, axes: Any) -> None:
    """Cities without coordinates are laid out by their distances from two far-apart cities."""
    points = instance.data
    if instance.metric == "EXPLICIT":
        first = points[0].argmax()
        points = points[:, [first, (points[first] + points[0]).argmax()]]
    elif instance.metric in ("GEO", "SPHERE"):
        points = points[:, ::-1]
    x, y = points[np.array(solution["tour"] + solution["tour"][:1]) - 1, :2].T
    size = min(1.0, 30 / np.sqrt(instance.size))
    axes.plot(x, y, "-o", linewidth=1.2 * size, markersize=3 * size)
    for step, city in enumerate(solution["tour"] if instance.size <= MOST_LABELS else ()):
        here, there = (x[step], y[step]), (x[step + 1], y[step + 1])
        if instance.directed:
            axes.annotate("", there, here, arrowprops={"arrowstyle": "->", "color": "C0"})
        if instance.names:
            name = chart_label(instance.names[city - 1])
            axes.annotate(name, here, (3, 3), textcoords="offset points", size=7, parse_math=False)
    axes.set_aspect("equal")
