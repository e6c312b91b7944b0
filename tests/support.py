"""Builds the pieces of a run, for tests of single components."""

import numpy as np

import heursmith
from heursmith.components.clock import Alarm, work_clock
from heursmith.components.model import load
from heursmith.components.rng import seeded_rng
from heursmith.components.status import new_status
from heursmith.evaluators.checker import Checker
from heursmith.evaluators.syntax import parse_term
from heursmith.problems.problem import find_problem

SQUARE = """NAME: square
TYPE: TSP
DIMENSION: 4
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 30 40
3 30 0
4 0 40
EOF
"""


def ints(values):
    return np.array(values, np.int32)


def floats(values):
    return np.array(values, np.float64)


def new_model(size=12, seed=0, instance=None, problem="tsp", work=None):
    instance = instance or heursmith.generate(problem, size=size, seed=seed)
    clock = work_clock(work, Alarm())
    return find_problem(problem).rules.model(instance, seeded_rng(seed, "test"), clock)


def part(text, kind, model=None, problem="tsp"):
    """The component that this text stands for, attached to a run."""
    component = (
        Checker(find_problem(problem), "test").component(parse_term(text), kind, "it").lower()
    )
    component.attach(model or new_model(problem=problem))
    return component


def status_of(component):
    return new_status(component.model)


def names(kind, problem="tsp"):
    return sorted(set(find_problem(problem).registry.fitting(kind)) - {"adaptive"})


def is_permutation(genes):
    return sorted(genes) == list(range(len(genes)))


def started(model):
    """The model, with a random working solution."""
    model.randomise(model.genes)
    load(model, model.genes, model.evaluate(model.genes))
    return model
