"""An individual: a list of codons, which maps to a derivation and so to a text."""

import copy
import itertools
import random
from collections.abc import Iterable
from typing import Any

from deap import base

from ..grammars.grammar import Derivation
from .mapper import Mapper
from .trees import Path, replaced


class Cost(base.Fitness):
    weights = (-1.0,)


class Merit(base.Fitness):
    weights = (1.0,)


class Genome(list[int]):
    """Once it has been run, it has a `text`, `costs` by trial, and a `score`: its mean cost
    relative to the best of its population."""

    def __init__(self, codons: Iterable[int] = (), tree: Derivation | None = None) -> None:
        super().__init__(codons)
        # Any operator may change the codons, so the tree holds only for those that it came from.
        self.tree, self.mapped = tree, tuple(self) if tree else None
        self.fitness, self.text, self.score, self.cost = Cost(), "", 0.0, 0.0
        # Positive, and the more the better, for selection in proportion.
        self.merit = Merit()
        self.costs: dict[int, float] = {}

    def __deepcopy__(self, memo: dict[int, Any]) -> "Genome":
        """As a hall of fame makes them. The tree never changes, and holds the whole grammar."""
        twin = Genome(self)
        own = {name: value for name, value in vars(self).items() if name != "tree"}
        vars(twin).update(copy.deepcopy(own, memo), tree=self.tree)
        return twin

    def clone(self) -> "Genome":
        return Genome(self, self.tree if self.mapped == tuple(self) else None)


class Coding:
    """Keeps genomes and their trees in step. In a leftmost derivation a subtree is a slice."""

    def __init__(self, mapper: Mapper, rng: random.Random) -> None:
        self.mapper, self.rng = mapper, rng

    def random_codons(self, count: int) -> list[int]:
        return self.rng.choices(range(self.mapper.codon_values), k=count)

    def genome_of(self, tree: Derivation) -> Genome:
        """With spare codons for later changes."""
        codons = self.mapper.encode(tree, self.rng)
        return Genome(codons + self.random_codons(2 + len(codons) // 2), tree)

    def tree_of(self, genome: Genome) -> Derivation | None:
        if genome.mapped != tuple(genome):
            genome.tree, genome.mapped = self.mapper.derive(genome), tuple(genome)
        return genome.tree

    def length(self, tree: Derivation) -> int:
        return self.mapper.nodes[tree.rule][1] + sum(map(self.length, tree.children))

    def graft(self, genome: Genome, path: Path, new: Derivation) -> None:
        """Writes `new` over the slice that the subtree at `path` came from."""
        tree = node = self.tree_of(genome)
        assert tree and node
        start = 0
        for index in path:
            start += self.mapper.nodes[node.rule][1] + sum(map(self.length, node.children[:index]))
            node = node.children[index]
        # A genome that wraps is unrolled first.
        codons = list(
            itertools.islice(itertools.cycle(genome), max(len(genome), self.length(tree)))
        )
        codons[start : start + self.length(node)] = self.mapper.encode(new, self.rng)
        genome[:] = codons
        genome.tree, genome.mapped = replaced(tree, path, new), tuple(codons)
