"""Genetic programming's operators, for the formulas of rules."""

import math
import random
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..grammars.grammar import Derivation, Rule
from .genome import Coding, Genome
from .sampling import grow_tree
from .settings import SearchSettings
from .trees import Path, height, replaced, subtrees
from .variation import SubtreeVariation

# Of the mutations, in this order; the rest are a step of one constant.
REGROWTH, WRAPPING, HOISTING = 0.36, 0.64, 0.8
# Before all else, a birth blends the mother's constants with this chance for each, up to a limit.
BLENDING, MOST_BLENDING = 0.05, 0.6
NEW_DEPTH = 3
TERM = re.compile(r"(?<![\w.])(?:-?[0-9][0-9.]*(?:e[-+]?[0-9]+)?|[a-z_]\w*\b(?!=))|[-+*/]")
Node = tuple[Path, Derivation]


def nearest_number(rule: Rule, choice: int) -> Derivation:
    return Derivation(rule, max(0, min(choice, rule.choices - 1)))


class FormulaVariation(SubtreeVariation):
    def __init__(self, coding: Coding, settings: SearchSettings, rng: random.Random) -> None:
        super().__init__(coding, settings, rng)
        # What a text holds besides its formulas.
        self.frame = len(TERM.findall(grow_tree(self.start, 1, rng).text)) - 1
        self.survey([])

    def size(self, text: str) -> int:
        """Names, numbers and signs."""
        return len(TERM.findall(text)) - self.frame

    def survey(self, best: Sequence[Derivation]) -> None:
        """Notes the constants that a generation's best have in each place."""
        # By the identity of a tree, which the entry keeps alive.
        self.nodes: dict[int, tuple[Derivation, list[Node]]] = {}
        self.constants: dict[tuple[Path, Rule], list[int]] = defaultdict(list)
        for tree in best:
            for path, node in self.numbers_of(tree):
                self.constants[path, node.rule].append(node.choice)

    def nodes_of(self, tree: Derivation) -> list[Node]:
        """Those at which there was a choice."""
        if id(tree) not in self.nodes:
            nodes = list(subtrees(tree))
            self.nodes[id(tree)] = tree, [n for n in nodes if n[1].rule.choices > 1] or nodes
        return self.nodes[id(tree)][1]

    def numbers_of(self, tree: Derivation) -> list[Node]:
        return [item for item in self.nodes_of(tree) if item[1].rule.numbers]

    def individual(self) -> Genome:
        """Ramped half-and-half (Koza 1992)."""
        depth = min(int(self.start.depth) + self.rng.randint(1, 4), self.max_depth)
        return self.coding.genome_of(
            grow_tree(self.start, depth, self.rng, self.rng.random() < 0.2)
        )

    def mate(self, mother: Genome, father: Genome) -> tuple[Genome, Genome]:
        assert mother.tree and father.tree
        if not self.blends(mother):
            path, node = self.rng.choice(self.nodes_of(mother.tree))
            self.graft(mother, path, self.any_of(node, self.nodes_of(father.tree)))
        return mother, father

    def mutate(self, genome: Genome) -> tuple[Genome]:
        assert genome.tree
        if self.blends(genome):
            return (genome,)
        (path, node), draw = self.rng.choice(self.nodes_of(genome.tree)), self.rng.random()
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
        fits = len(path) + height(new) <= self.max_depth
        if fits and self.size(replaced(genome.tree, path, new).text) <= self.settings.max_terms:
            self.coding.graft(genome, path, new)

    def any_of(self, node: Derivation, parts: Iterable[Node]) -> Derivation:
        return self.rng.choice([part for _, part in parts if part.rule is node.rule] or [node])

    def step(self, tree: Derivation) -> Node:
        """One constant takes a step, of any scale from the finest to a tenth of its range."""
        if not (numbers := self.numbers_of(tree)):
            return (), tree
        path, (rule, choice, _) = self.rng.choice(numbers)
        step = round(max(1.0, rule.choices / 10) ** self.rng.random()) * self.rng.choice((-1, 1))
        return path, nearest_number(rule, choice + step)

    def blends(self, genome: Genome) -> bool:
        assert genome.tree
        if self.rng.random() >= min(MOST_BLENDING, BLENDING * len(self.numbers_of(genome.tree))):
            return False
        self.coding.graft(genome, (), self.blended(genome.tree))
        return True

    def blended(self, tree: Derivation, spread: float = 1.0) -> Derivation:
        """Each constant is drawn around the mean of those that the best parents have in its place,
        as in the cross-entropy method. A mean sees through noise that misleads any single step."""
        for path, (rule, choice, _) in self.numbers_of(tree):
            kin = self.constants.get((path, rule), [choice])
            mean = sum(kin) / len(kin)
            deviation = math.sqrt(sum((own - mean) ** 2 for own in kin) / len(kin))
            drawn = self.rng.gauss(mean, spread * max(deviation, rule.choices / 50))
            tree = replaced(tree, path, nearest_number(rule, round(drawn)))
        return tree
