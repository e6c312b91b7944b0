"""A grammar as a space of designs for one problem."""

import random
import re

from ..evaluators.language.checker import check_design
from ..evaluators.language.design import Design
from ..evaluators.language.prefix import PrefixMatcher
from ..files.errors import InputError, quoted
from ..files.text import FilePath
from ..generator.reverse import find_derivation
from ..generator.sampling import grow_tree
from ..grammars.coverage import covering_trees, place_of_offset
from ..grammars.grammar import Derivation, Grammar
from ..grammars.loader import Reading
from ..problems.problem import Problem

# Keeps the check of an enormous grammar within seconds.
MOST_COVERING = 5000
MOST_COVERING_CHARACTERS = 1_000_000


def covering_designs(reading: Reading, problem: Problem) -> list[Design]:
    """Designs that use every alternative. A fault is reported at the production that wrote it."""
    designs: list[Design] = []
    seen: set[str] = set()
    characters = 0
    for tree in covering_trees(reading.grammar) if reading.grammar else []:
        if (text := tree.text) in seen:
            continue
        if len(seen) == MOST_COVERING or characters > MOST_COVERING_CHARACTERS:
            reading.report(
                tree.rule.place,
                f"only {len(seen):,} designs were checked, which is not every alternative",
                "warning",
            )
            break
        seen.add(text)
        characters += len(text)
        errors: list[InputError] = []
        try:
            design = check_design(text, problem, errors=errors)
            designs += [] if errors else [design]
        except InputError as error:
            errors.append(error)
        for fault in errors:
            offset = (
                sum(len(line) + 1 for line in text.split("\n")[: (fault.line or 1) - 1])
                + (fault.column or 1)
                - 1
            )
            reading.report(place_of_offset(tree, offset), fault.cause)
    return designs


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
    tree = find_derivation(grammar, fits, numbers, depth=60)
    if tree is None:
        stuck = quoted(furthest[-38:])
        raise InputError(f"the grammar cannot produce the design {name}; it gets as far as {stuck}")
    return tree


def is_of_rules(problem: Problem, source: FilePath | None) -> bool:
    """Whether a grammar's designs are one pass each, as far as a few samples show."""
    grammar, rng = Reading(problem.grammar(source)).grammar, random.Random(0)
    try:
        trees = [grow_tree(grammar.start, 3, rng) for _ in range(20)] if grammar else []
        return bool(trees) and all(check_design(tree.text, problem).one_pass for tree in trees)
    except InputError:
        return False
