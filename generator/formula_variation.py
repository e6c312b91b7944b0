"""Operators for formulas: those of genetic programming, and small changes that mean something."""

import math
import random
import re
from collections.abc import Callable, Iterable

from ..grammars.grammar import Derivation
from .algebra import Tree, parts, terms, with_part
from .arithmetic import Arithmetic, Formula, formulas_of
from .genome import Coding, Genome
from .sampling import grow_tree
from .settings import SearchSettings
from .trees import Path, choice_nodes, nearest_number, replaced, subtrees
from .variation import SubtreeVariation

# The share of the mutations that know what a formula means.
RESHAPING = 0.7
# Before that, the share that draw some of a design's formulas anew.
REDRAWING, SHORTENING = 0.12, 0.12
# Of the others, in this order; the rest are a step of one constant.
REGROWTH, WRAPPING, HOISTING = 0.35, 0.55, 0.75
# The chance that a change is also made to each other formula of the design. Rules that steer one
# algorithm often have to change together.
TOGETHER = 0.3
NEW_DEPTH = 3
EXPONENTS = (-1.0, -0.5, -0.5, -0.25, 0.25, 0.5, 0.5, 1.0)
# Without `max_terms`: for a design, and for each of its formulas.
USUAL_TERMS, FORMULA_TERMS = 30, 15
TERM = re.compile(r"(?<![\w.])(?:-?[0-9][0-9.]*(?:e[-+]?[0-9]+)?|[a-z_]\w*\b(?!=))|[-+*/]")
Node = tuple[Path, Derivation]
Change = Callable[[Tree], Tree]


class FormulaVariation(SubtreeVariation):
    def __init__(self, coding: Coding, settings: SearchSettings, rng: random.Random) -> None:
        super().__init__(coding, settings, rng)
        least = grow_tree(self.start, 1, rng)
        count = max(1, len(formulas_of(least)))
        # What a text holds besides its formulas.
        self.frame = len(TERM.findall(least.text)) - count
        self.max_terms = settings.max_terms or USUAL_TERMS + FORMULA_TERMS * count

    def size(self, text: str) -> int:
        """Names, numbers and signs."""
        return len(TERM.findall(text)) - self.frame

    def fits(self, tree: Derivation) -> bool:
        return self.size(tree.text) <= self.max_terms and super().fits(tree)

    def individual(self) -> Genome:
        """Ramped half-and-half (Koza 1992) or, once states are known, mostly power laws."""
        rng, lawful = self.rng, self.states and self.rng.random() < 0.8
        depth = min(int(self.start.depth) + (0 if lawful else rng.randint(1, 3)), self.max_depth)
        genome = self.coding.genome_of(grow_tree(self.start, depth, rng, rng.random() < 0.2))
        if lawful and genome.tree:
            self.rewrite(genome, map(self.redrawn, formulas_of(genome.tree)))
        return genome

    def typical(self, language: Arithmetic, formula: Tree) -> float:
        """Its value in some state, if that is a fair number."""
        states = self.states_for(language)
        found = states.sample(formula, self.rng) if states else self.rng.lognormvariate(0, 2)
        return found if 1e-9 < abs(found) < 1e9 else 1.0

    def redrawn(self, formula: Formula) -> Formula:
        """A number, or a power law. Its values are a few, or are like a variable's."""
        (path, language, _), rng = formula, self.rng
        variable, other = rng.choices(list(language.variables), k=2)
        level = abs(self.typical(language, other)) if rng.random() < 0.2 else 2.0
        level, exponent = level * rng.lognormvariate(0, 1), rng.choice((0.0, 0.0, 0.0, *EXPONENTS))
        scale = level * abs(self.typical(language, variable)) ** -exponent
        return path, language, ("*", scale, ("pow", variable, exponent))

    def mate(self, mother: Genome, father: Genome) -> tuple[Genome, Genome]:
        assert mother.tree and father.tree
        own, others = formulas_of(mother.tree), formulas_of(father.tree)
        if len(own) == len(others) > 1 and self.rng.random() < 0.7:
            count = self.rng.randint(1, len(own) - 1)
            pairs = self.rng.sample(list(zip(own, others, strict=True)), count)
            self.rewrite(mother, [(path, words, gift) for (path, words, _), (*_, gift) in pairs])
        else:
            path, node = self.rng.choice(choice_nodes(mother.tree))
            self.graft(mother, path, self.any_of(node, choice_nodes(father.tree)))
        return mother, father

    def mutate(self, genome: Genome) -> tuple[Genome]:
        assert genome.tree
        formulas = formulas_of(genome.tree)
        if len(formulas) > 1 and self.rng.random() < REDRAWING:
            some = self.rng.sample(formulas, self.rng.randint(1, len(formulas) - 1))
            self.rewrite(genome, map(self.redrawn, some))
            return (genome,)
        if formulas and self.rng.random() < SHORTENING:
            self.rewrite(genome, [self.shortened(self.rng.choice(formulas))])
            return (genome,)
        if formulas and self.rng.random() < RESHAPING:
            self.rewrite(genome, self.reshaped(formulas))
            return (genome,)
        (path, node), draw = self.rng.choice(choice_nodes(genome.tree)), self.rng.random()
        if draw < REGROWTH:
            new = grow_tree(node.rule, self.rng.randint(1, NEW_DEPTH), self.rng)
        elif draw < WRAPPING:
            new = grow_tree(node.rule, NEW_DEPTH, self.rng, full=True)
            inner = [(i,) for i, part in enumerate(new.children) if part.rule is node.rule]
            new = replaced(new, self.rng.choice(inner), node) if inner else new
        elif draw < HOISTING:
            new = self.any_of(node, (item for item in subtrees(node) if item[0]))
        else:
            path, new = self.step(genome.tree)
        self.graft(genome, path, new)
        return (genome,)

    def graft(self, genome: Genome, path: Path, new: Derivation) -> None:
        """Unless the formula would grow too large."""
        assert genome.tree
        if self.fits(replaced(genome.tree, path, new)):
            self.coding.graft(genome, path, new)

    def rewrite(self, genome: Genome, formulas: Iterable[Formula]) -> None:
        for path, language, formula in formulas:
            if new := language.shortest(formula):
                self.graft(genome, path, new)

    def any_of(self, node: Derivation, nodes: Iterable[Node]) -> Derivation:
        return self.rng.choice([part for _, part in nodes if part.rule is node.rule] or [node])

    def step(self, tree: Derivation) -> Node:
        """One constant takes a step, of any scale from the finest to a tenth of its range."""
        if not (numbers := [item for item in subtrees(tree) if item[1].rule.numbers]):
            return (), tree
        path, (rule, choice, _) = self.rng.choice(numbers)
        step = round(max(1.0, rule.choices / 10) ** self.rng.random()) * self.rng.choice((-1, 1))
        return path, nearest_number(rule, choice + step)

    def shortened(self, formula: Formula) -> Formula:
        """With one part replaced by an operand, or by a value that it takes."""
        path, language, whole = formula
        place, part = self.rng.choice([p for p in parts(whole) if terms(p[1]) > 1] or [((), whole)])
        others = [self.typical(language, part), *(part[1:] if isinstance(part, tuple) else ())]
        return path, language, with_part(whole, place, self.rng.choice(others))

    def reshaped(self, formulas: list[Formula]) -> list[Formula]:
        rng = self.rng
        path, language, whole = first = rng.choice(formulas)
        place, part = ((), whole) if rng.random() < 0.6 else rng.choice(list(parts(whole)))
        change = self.change(language, part, [formula for *_, formula in formulas])
        others = [f for f in formulas if f is not first and not place and rng.random() < TOGETHER]
        return [
            (path, language, with_part(whole, place, change(part))),
            *((where, words, change(formula)) for where, words, formula in others),
        ]

    def change(self, language: Arithmetic, part: Tree, formulas: list[Tree]) -> Change:
        """Its numbers are of the size that the variable and the part have in real states."""
        rng = self.rng

        def factor(spread: float) -> float:
            return math.exp(rng.gauss(0, spread))

        variable, exponent = rng.choice(list(language.variables)), rng.choice(EXPONENTS)
        pivot, level = self.typical(language, variable), self.typical(language, part)
        # It is 1 at the pivot.
        law = ("*", abs(pivot) ** -exponent, ("pow", variable, exponent))
        side = rng.choice([("-", variable, pivot), ("-", pivot, variable)])
        small, large = factor(0.5), factor(2.5)
        added, other = rng.choice((-0.3, 0.3)) * level * factor(1), rng.choice(formulas)
        changes: list[Change] = [
            lambda f: ("*", small, f),
            lambda f: ("*", large, f),
            lambda f: ("*", law, f),
            lambda f: ("*", law, f),
            lambda f: ("+", f, ("*", added, law)),
            lambda f: ("+", f, added),
            lambda f: ("*", level * small, law),
            lambda f: ("*", small, other),
            lambda f: level,
            lambda f: ("choose", side, f, self.redrawn(((), language, f))[2]),
            lambda f: ("choose", side, f, level * large),
            lambda f: ("choose", side, f, ("*", level * large, law)),
            lambda f: ("*", f, ("choose", side, 1.0, large)),
            lambda f: ("choose", side, f, 0.0),
            lambda f: (rng.choice(("min", "max")), f, level),
        ]
        return rng.choice(changes)
