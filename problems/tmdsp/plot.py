"""Draws the load and the completions of a schedule over time."""

from typing import Any

import numpy as np

from ..specification import Solution
from .instance import FleetInstance
from .validator import play

MOST_BARS = 400


def plot_load(instance: FleetInstance, solution: Solution, axes: Any) -> None:
    played = play(instance, solution)
    ends = np.sort(list(played.completions.values()))
    width = 1 + int(ends[-1]) // MOST_BARS
    volumes = (
        np.bincount(np.array(list(played.volumes)) // width, list(played.volumes.values())) / width
    )
    axes.stairs(volumes, np.arange(len(volumes) + 1) * width, fill=True, color="C0", alpha=0.6)
    axes.set(xlabel="period", xlim=(0, ends[-1] + 1))
    axes.set_ylabel("load sent in a period", color="C0")
    finished = axes.twinx()
    finished.step([0, *ends], range(len(ends) + 1), where="post", color="C1")
    finished.set_ylabel("jobs complete", color="C1")
    finished.set_ylim(0)
