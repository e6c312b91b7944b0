"""A grammar as a space of designs for one problem."""

import re
from collections.abc import Iterator

from ..components.clock import Alarm
from ..evaluators.checker import check_design
from ..evaluators.design import Design
from ..evaluators.executor import Job, perform
from ..evaluators.prefix import PrefixMatcher
from ..evaluators.runtime import Budget
from ..files.errors import InputError, quoted
from ..generator.reverse import find_derivation
from ..grammars.coverage import covering_trees, place_of_offset
from ..grammars.grammar import Derivation, Grammar
from ..problems.problem import Problem
from ..problems.rules import Instance


def covering_designs(grammar: Grammar, problem: Problem) -> Iterator[Design | InputError]:
    """Designs that use every alternative; for a faulty one, an error at the production to blame."""
    seen = set()
    for tree in covering_trees(grammar):
        text = tree.text
        if text in seen:
            continue
        seen.add(text)
        try:
            yield check_design(text, problem)
        except InputError as error:
            lines = text.split("\n")[: (error.line or 1) - 1]
            offset = sum(len(line) + 1 for line in lines) + (error.column or 1) - 1
            yield place_of_offset(tree, offset).error(error.cause)


def load_kernels(problem: Problem, designs: list[Design], instance: Instance) -> None:
    """Compile what these designs use, so that it does not count against a study's time."""
    loaded: set[type] = set()
    for design in designs:
        used = {part.component for part in design.parts()}
        if not used <= loaded:
            loaded |= used
            perform(problem, Job(design.text, 0, 0), instance, Budget(work=1e-9), Alarm())


def derivation_of(design: Design, grammar: Grammar, problem: Problem, name: str) -> Derivation:
    matcher, furthest = PrefixMatcher(problem, design), ""

    def fits(text: str, finished: bool) -> bool:
        nonlocal furthest
        if not matcher.fits(text + " " * finished):
            return False
        furthest = max(furthest, text, key=len)
        try:
            return not finished or check_design(text, problem).text == design.text
        except InputError:
            return False

    numbers = ["0", "1", *re.findall(r"(?<![\w.])-?[0-9][0-9.]*(?:e[-+]?[0-9]+)?", design.text)]
    tree = find_derivation(grammar, fits, numbers, depth=30)
    if tree is None:
        stuck = quoted(furthest[-38:])
        raise InputError(f"the grammar cannot produce the design {name}; it gets as far as {stuck}")
    return tree
