"""Tunes a design's constants while its structure stays, by CMA-ES (Hansen and Ostermeier 2001)."""

import contextlib
import math
import random
from collections.abc import Sequence
from typing import Any

import numpy as np
from deap import cma

from ..grammars.grammar import Derivation
from .algebra import Tree, parts, with_part
from .arithmetic import Formula, Unwritable, formulas_of
from .behaviour import Numbers, States
from .genome import Cost
from .shortening import lean
from .trees import is_scale, nearest_number, replaced, subtrees
from .variation import SubtreeVariation

# By which the effect of a constant is measured.
STEP = 0.25
# A unit of a coordinate is a factor of e in a formula's constant, and this share of a range.
RANGE_SHARE = 0.25
# Keeps the steps finite for a constant that changes no output.
DAMPING = 0.15


class Point(list[float]):
    fitness: Cost


def moved(formula: Tree, path: tuple[int, ...], number: float, step: float) -> float:
    """Exponents move by steps, and other constants by factors."""
    parent: Any = formula
    for index in path[:-1]:
        parent = parent[index]
    if path and parent[0] == "pow" and path[-1] == 2:
        return number + step / 2
    return number * math.exp(max(-30, min(step, 30)))


def with_exponents(formula: Tree) -> Tree:
    """Roots and squares as powers, whose exponents can move."""
    if not isinstance(formula, tuple):
        return formula
    name, *operands = formula[0], *map(with_exponents, formula[1:])
    exponent = {"sqrt": 0.5, "square": 2.0}.get(name)
    return ("pow", operands[0], exponent) if exponent else (name, *operands)


class Tuner:
    def __init__(
        self,
        tree: Derivation,
        variation: SubtreeVariation,
        samples: int,
        step: float,
        rng: random.Random,
    ) -> None:
        self.tree, self.variation, self.rng = tree, variation, rng
        self.formulas = list(map(self.opened, formulas_of(tree)))
        self.constants = [
            (index, path, part)
            for index, (*_, formula) in enumerate(self.formulas)
            for path, part in parts(formula)
            if isinstance(part, float) and (part or path[-1:] == (2,))
        ]
        inside = [path for path, *_ in self.formulas]
        self.ranges = [
            (path, node)
            for path, node in subtrees(tree)
            if node.rule.choices > 2 and is_scale(node.rule)
            if not any(path[: len(root)] == root for root in inside)
        ]
        self.size = len(self.constants) + len(self.ranges)
        self.points: list[Point] = []
        if self.size:
            start = {"lambda_": max(4, samples), "cmatrix": self.first_covariance()}
            self.strategy = cma.Strategy([0.0] * self.size, step, **start)

    @property
    def rounds(self) -> int:
        return self.strategy.update_count

    def opened(self, formula: Formula) -> Formula:
        """With a scale and perhaps a power of a variable, which change nothing yet."""
        path, language, tree = formula
        states = self.variation.states_for(language)
        if states and self.rng.random() < 0.7:
            formula = path, language, (tree := lean(tree, states))
        if not states or states.chooses:
            return formula
        wider: Tree = ("*", 1.0, with_exponents(tree) if self.rng.random() < 0.5 else tree)
        if self.rng.random() < 0.4:
            wider = ("*", wider, ("pow", self.rng.choice(list(language.variables)), 0.0))
        with contextlib.suppress(Unwritable):
            language.derivation(wider)
            return path, language, wider
        return formula

    def formulas_at(self, point: Sequence[float]) -> list[Tree]:
        trees = [formula for *_, formula in self.formulas]
        for (index, path, number), step in zip(self.constants, point, strict=False):
            if step:
                new = moved(self.formulas[index][2], path, number, float(step))
                trees[index] = with_part(trees[index], path, new)
        return trees

    def first_covariance(self) -> Numbers:
        """Such that all directions change the outputs about equally. In a power law, the scale
        then makes up for the exponent."""

        def profile(states: States, formula: Tree, floor: float) -> Numbers:
            return np.arcsinh(states.outputs(formula) / floor)

        metric = np.eye(self.size)
        for index, (_, language, formula) in enumerate(self.formulas):
            states = self.variation.states_for(language)
            own = [k for k, constant in enumerate(self.constants) if constant[0] == index]
            if not own or not states or states.chooses:
                continue
            floor = max(0.1 * float(np.median(np.abs(states.outputs(formula)))), 1e-9)
            steps = STEP * np.eye(self.size)[own]
            changed = np.array([profile(states, self.formulas_at(s)[index], floor) for s in steps])
            slopes = (changed - profile(states, formula, floor)).clip(-2, 2) / STEP
            square = slopes @ slopes.T / slopes.shape[1]
            metric[np.ix_(own, own)] = square + DAMPING * np.eye(len(own))
        return np.linalg.inv(metric).astype(np.float64)

    def tree_at(self, point: Sequence[float]) -> Derivation:
        tree = self.tree
        for (path, language, _), formula in zip(
            self.formulas, self.formulas_at(point), strict=True
        ):
            if new := language.shortest(formula):
                tree = replaced(tree, path, new)
        for (path, node), step in zip(self.ranges, point[len(self.constants) :], strict=True):
            choice = round(node.choice + RANGE_SHARE * node.rule.choices * step)
            tree = replaced(tree, path, nearest_number(node.rule, choice))
        return tree

    def ask(self) -> list[Derivation]:
        """DEAP's own sampling would draw from NumPy's global generator. Steps come in opposite
        pairs, so that the mean drifts less under noise."""
        strategy = self.strategy
        draws = [[self.rng.gauss() for _ in range(self.size)] for _ in range(strategy.lambda_ // 2)]
        steps = strategy.sigma * np.array(draws) @ strategy.BD.T
        self.points = list(map(Point, strategy.centroid + np.concatenate([steps, -steps])))
        return list(map(self.tree_at, self.points))

    def tell(self, standings: Sequence[float]) -> None:
        for point, standing in zip(self.points, standings, strict=True):
            point.fitness = Cost((min(standing, 1e300),))
        self.strategy.update(self.points)

    def mean(self) -> Derivation:
        return self.tree_at(self.strategy.centroid)
