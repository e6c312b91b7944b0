"""Declares a problem with no plugin, and goes on with its study under a DEAP toolbox."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from deap import base, tools

import heursmith
from heursmith.plugin import Floats, number, rule, rule_value, simulation


class Points(NamedTuple):
    xs: Floats


class At(NamedTuple):
    x: float


@simulation(
    "curve",
    data=Points,
    size=lambda points: len(points.xs),
    solution="closeness",
    maximise=True,
    generate=lambda size, seed: Points(np.random.default_rng(seed).random(size)),
    usual_size=4,
    designs={"line": "simulate(shape=x, tilt=x, lift=0)"},
    shape=rule(At, "the curve"),
    tilt=rule(At),
    lift=number(0, 0, 1),
)
def curve(points, me):
    closeness = np.empty(len(points.xs))
    for i, x in enumerate(points.xs):
        guess = rule_value(me.shape, At(x)) + rule_value(me.tilt, At(x)) + me.lift
        closeness[i] = 1 / (1 + abs(guess - x * x - x))
    return closeness.sum(), closeness


exact = heursmith.solve(curve, Points([0.5, 2]), "simulate(shape=x * x, tilt=x, lift=0)")
assert (exact.objective, exact.solution["closeness"]) == (2, [1, 1])

toolbox = base.Toolbox()
toolbox.register("select", tools.selTournament, tournsize=4)
folder = Path("stored/in-a-script")
stored = folder.exists()
study = heursmith.design(
    curve, runs=500 if stored else 300, toolbox=toolbox, workers=1, out=folder, resume=stored
)
assert study.finished and study.design.startswith("simulate(")
assert (folder / "rule.py").is_file()
