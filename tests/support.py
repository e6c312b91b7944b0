"""Builds the pieces of a run, for tests of single components."""

import math

import numpy as np

import heursmith
from heursmith.components.core.clock import Alarm, work_clock
from heursmith.components.core.model import load
from heursmith.components.core.rng import seeded_rng
from heursmith.components.core.status import new_status
from heursmith.evaluators.language.checker import Checker
from heursmith.evaluators.language.syntax import parse_term
from heursmith.generator.evaluator import BudgetSpent
from heursmith.plugins.table import find_problem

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
    return find_problem(problem).specification.model(instance, seeded_rng(seed, "test"), clock)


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


class FunctionEvaluator:
    """Scores texts by a function of the text and the trial, for up to `runs` runs."""

    def __init__(self, cost, runs=math.inf):
        self.cost, self.runs, self.log, self.births = cost, runs, [], {}

    def enter(self, tree, origin, parents):
        self.births.setdefault(tree.text, (origin, parents))
        return tree.text

    def run(self, entries):
        for entry in entries:
            if len(self.log) >= self.runs:
                raise BudgetSpent
            self.log.append(entry)
            yield entry, self.cost(*entry)


# A small space of quick designs.
SMALL_GRAMMAR = """
<design> ::= annealing(<move>, accept=<accept>) | tabu(<move>, sample=5..50)
<move> ::= two_opt(neighbours=2..9) | swap | or_opt(longest=1..3)
<accept> ::= better | always | late_acceptance(length=1..99)
"""
