"""Classic grammatical evolution: a steady-state genetic algorithm on codons, built on DEAP.

DEAP draws from Python's global generator. This is the only module that touches it.
"""

import contextlib
import itertools
import math
import random
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from deap import base, tools

from ..grammars.grammar import Grammar
from .mapper import Mapper
from .sampling import grow_tree

# Children are bred and scored this many at a time, whatever the number of workers.
BROOD = 10
# The search ends after this many generations in a row without a new text.
BARREN_GENERATIONS = 20
RANDOM_GENOME_CODONS = 100
GLOBAL_GENERATOR = threading.Lock()

Score = Callable[[Sequence[str]], Sequence[float]]


@dataclass(frozen=True)
class ClassicSettings:
    population: int = 100
    generations: int | None = None
    crossover_rate: float = 0.9
    bit_flip_rate: float = 0.01
    tournament: int = 3
    codon_bits: int = 8
    wraps: int = 3
    max_depth: int = 17
    initialisation: str = "sensible"


class Cost(base.Fitness):
    weights = (-1.0,)


class Genome(list[int]):
    def __init__(self, codons: Sequence[int]) -> None:
        super().__init__(codons)
        self.fitness = Cost()
        self.text: str | None = None


def survivors(genomes: list[Genome], count: int) -> list[Genome]:
    """The best, with repeats of a text last: they share one noisy score and would take over."""
    firsts: dict[str | None, Genome] = {}
    ranked = tools.selBest(genomes, len(genomes))
    repeats = [genome for genome in ranked if firsts.setdefault(genome.text, genome) is not genome]
    return [*firsts.values(), *repeats][:count]


@contextlib.contextmanager
def lent_to_deap(rng: random.Random) -> Iterator[None]:
    with GLOBAL_GENERATOR:
        saved = random.getstate()
        random.setstate(rng.getstate())
        try:
            yield
        finally:
            rng.setstate(random.getstate())
            random.setstate(saved)


class ClassicEvolution:
    """`score` gets texts that it has not seen before and returns their costs. It may return fewer
    than it was given, which ends the search."""

    def __init__(
        self, grammar: Grammar, score: Score, settings: ClassicSettings, seed: int
    ) -> None:
        self.grammar, self.score, self.settings = grammar, score, settings
        self.rng = random.Random(seed)
        depth = max(settings.max_depth, int(grammar.start.depth))
        self.mapper = Mapper(grammar, settings.wraps, depth, 2**settings.codon_bits)
        self.costs: dict[str, float] = {}
        self.exhausted = False

    def run(self) -> dict[str, float]:
        """The cost of every text that was scored."""
        size, generations = self.settings.population, self.settings.generations
        members = self.scored([self.first_genome(index) for index in range(size)])
        barren = 0
        for _ in itertools.count() if generations is None else range(generations):
            known = len(self.costs)
            for born in range(0, size, BROOD):
                if self.exhausted:
                    return self.costs
                children = self.scored(self.breed(members, min(BROOD, size - born)))
                members = survivors(children + members, size)
            barren = 0 if len(self.costs) > known else barren + 1
            if barren == BARREN_GENERATIONS:
                break
        return self.costs

    def first_genome(self, index: int) -> Genome:
        mapper, codons, tail = self.mapper, [], RANDOM_GENOME_CODONS
        if self.settings.initialisation == "sensible":
            # Ramped half-and-half (Ryan and Azad 2003), with spare codons for later changes.
            start = self.grammar.start
            recursive = any(production.recursive for production in start.productions)
            depths = range(
                int(start.depth) if recursive else mapper.max_depth, mapper.max_depth + 1
            )
            tree = grow_tree(start, depths[index // 2 % len(depths)], self.rng, index % 2 == 1)
            codons = mapper.encode(tree, self.rng)
            tail = 2 + len(codons) // 2
        return Genome(codons + [self.rng.randrange(mapper.codon_values) for _ in range(tail)])

    def breed(self, members: list[Genome], count: int) -> list[Genome]:
        with lent_to_deap(self.rng):
            parents = tools.selTournament(members, count + count % 2, self.settings.tournament)
            children = [list(parent) for parent in parents]
            for first, second in zip(children[::2], children[1::2], strict=True):
                if random.random() < self.settings.crossover_rate:
                    tools.cxOnePoint(first, second)
            return [Genome(self.flipped(child)) for child in children[:count]]

    def flipped(self, codons: list[int]) -> list[int]:
        width = self.settings.codon_bits
        bits = [codon >> place & 1 for codon in codons for place in range(width)]
        tools.mutFlipBit(bits, self.settings.bit_flip_rate)
        starts = range(0, len(bits), width)
        return [sum(bit << place for place, bit in enumerate(bits[i : i + width])) for i in starts]

    def scored(self, genomes: list[Genome]) -> list[Genome]:
        trees = map(self.mapper.derive, genomes)
        texts = [tree.text if tree else None for tree in trees]
        new = [text for text in dict.fromkeys(texts) if text is not None and text not in self.costs]
        costs = self.score(new) if new else []
        self.exhausted = len(costs) < len(new)
        self.costs.update(zip(new, costs, strict=False))
        for genome, text in zip(genomes, texts, strict=True):
            genome.text = text
            genome.fitness.values = (math.inf if text is None else self.costs.get(text, math.inf),)
        return genomes
