"""Draws a front."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .specification import Solution


def draw_front(names: Sequence[str], instance: Any, solution: Solution, axes: Any) -> None:
    """Two objectives as points, three with colour, and more as parallel coordinates."""
    points = np.array([own["objectives"] for own in solution.get("front", ())], float)
    if not len(points):
        return
    if len(names) > 3:
        least, most = points.min(axis=0), points.max(axis=0)
        axes.plot(((points - least) / np.where(most > least, most - least, 1)).T, alpha=0.5)
        labels = [f"{n}\n{a:.5g} to {b:.5g}" for n, a, b in zip(names, least, most, strict=True)]
        axes.set_xticks(range(len(names)), labels, parse_math=False)
        axes.set_yticks([0, 1], ["least", "greatest"])
        return
    dots = axes.scatter(*points.T[:2], c=points[:, 2] if len(names) > 2 else None, zorder=2)
    if len(names) > 2:
        axes.figure.colorbar(dots).set_label(names[2], parse_math=False)
    axes.set_xlabel(names[0], parse_math=False)
    axes.set_ylabel(names[1], parse_math=False)
    axes.grid(alpha=0.3)
