"""What a plugin file imports to declare its own problems and components."""

from .components.arrays import Floats, FloatTable, Ints, IntTable
from .plugins.definition import problem
from .plugins.operators import (
    crossover,
    mutation,
    number,
    objective_of,
    random_below,
    random_share,
    separation,
    spend,
    start,
    value,
    whole,
)

__all__ = [
    "FloatTable",
    "Floats",
    "IntTable",
    "Ints",
    "crossover",
    "mutation",
    "number",
    "objective_of",
    "problem",
    "random_below",
    "random_share",
    "separation",
    "spend",
    "start",
    "value",
    "whole",
]
