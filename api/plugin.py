"""What a plugin imports to declare its own problems and operators."""

from .components.core.arrays import Floats, FloatTable, Ints, IntTable
from .components.core.rng import draw
from .components.formulas.calls import rule_choice, rule_value
from .plugins.compiling.own import objective_of, random_below, random_share, separation, spend
from .plugins.declaring.decisions import decision
from .plugins.declaring.decorator import problem
from .plugins.declaring.fields import FloatCube, IntCube, Names
from .plugins.declaring.operators import (
    crossover,
    move,
    mutation,
    number,
    recreate,
    ruin,
    rule,
    start,
    value,
    whole,
)
from .plugins.declaring.simulations import simulation

__all__ = [
    "FloatCube",
    "FloatTable",
    "Floats",
    "IntCube",
    "IntTable",
    "Ints",
    "Names",
    "crossover",
    "decision",
    "draw",
    "move",
    "mutation",
    "number",
    "objective_of",
    "problem",
    "random_below",
    "random_share",
    "recreate",
    "ruin",
    "rule",
    "rule_choice",
    "rule_value",
    "separation",
    "simulation",
    "spend",
    "start",
    "value",
    "whole",
]
