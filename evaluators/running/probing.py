"""Samples the states in which a design's rules are called, from real runs."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ...components.core.clock import Alarm
from ...files.errors import InputError
from ...generator.algebra import Tree
from ...generator.behaviour import Numbers, States
from ...problems.problem import Problem
from ...problems.specification import Instance
from ..language.expression import Expression, as_postfix
from ..language.places import formula_places, replaced
from .faults import design_failure
from .jobs import cached_design
from .runtime import Budget, Run

# A run's log holds so many numbers, and so many of its calls are kept.
LOG_NUMBERS, KEPT_CALLS = 1 << 22, 3000


class RuleProbe:
    def __init__(self, problem: Problem, instances: Sequence[Instance], budget: Budget) -> None:
        self.problem, self.instances, self.budget = problem, instances, budget

    def named(self, key: str) -> dict[str, tuple[Any, Expression]]:
        try:
            return formula_places(cached_design(key, self.problem))
        except InputError:
            return {}

    def formulas(self, key: str) -> dict[str, Tree]:
        return {name: formula.tree for name, (_, formula) in self.named(key).items()}

    def frame(self, key: str) -> str:
        design = cached_design(key, self.problem)
        for place, formula in self.named(key).values():
            design = replaced(design, place, formula._replace(postfix=(0.0,)))
        return design.text

    def with_formula(self, key: str, name: str, tree: Tree) -> str:
        place, formula = self.named(key)[name]
        changed = formula._replace(postfix=as_postfix(tree))
        return replaced(cached_design(key, self.problem), place, changed).text

    def states(self, keys: Sequence[str]) -> dict[str, States]:
        """Each instance is met by one of the designs."""
        rng = random.Random(0)
        found: dict[tuple[str, tuple[str, ...]], list[Numbers]] = defaultdict(list)
        for index, instance in enumerate(self.instances if keys else ()):
            for name, variables, calls in self.calls(keys[index % len(keys)], instance):
                kept = rng.sample(calls, min(KEPT_CALLS, len(calls)))
                found[name, variables] += [call.copy() for call in kept]
        return {name: States(names, calls, rng) for (name, names), calls in found.items() if calls}

    def calls(
        self, key: str, instance: Instance
    ) -> Iterator[tuple[str, tuple[str, ...], list[Numbers]]]:
        search = cached_design(key, self.problem).lower()
        named, programs = self.named(key), {}
        for name, (place, formula) in named.items():
            program = search
            for step in place:
                program = program[step] if isinstance(step, int) else getattr(program, step)
            program.keep_log(LOG_NUMBERS // (1 + len(formula.variables)))
            programs[name] = program
        try:
            Run(self.problem.specification, search, instance, 0, self.budget, Alarm()).go()
        except Exception as error:
            design_failure(error)
        for name, program in programs.items():
            rows = np.nan_to_num(program.log[: program.logged])
            firsts = np.flatnonzero(rows[:, -1] == 0)
            yield name, named[name][1].variables, np.split(rows[:, :-1], firsts)[1:]
