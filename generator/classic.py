"""Classic grammatical evolution: a steady-state genetic algorithm on codons, built on DEAP.

DEAP draws from Python's global generator. This is the only module that touches it.
"""

import contextlib
import math
import random
import threading
from collections.abc import Iterator, Sequence

from deap import base, tools

from ..grammars.grammar import Derivation
from .designer import digest
from .mapper import Mapper
from .race import Candidate, scores
from .random_search import FixedTrialsDesigner
from .sampling import grow_tree

# Children are bred and scored this many at a time, whatever the number of workers.
BATCH = 10
# The search ends after this many generations in a row without a new text.
BARREN_GENERATIONS = 20
RANDOM_GENOME_CODONS = 100
GLOBAL_GENERATOR = threading.Lock()


class Cost(base.Fitness):
    weights = (-1.0,)


class Genome(list[int]):
    """`candidate` is None if the codons map to no text."""

    def __init__(
        self, codons: Sequence[int], origin: str, parents: Sequence["Genome"] = ()
    ) -> None:
        super().__init__(codons)
        self.fitness, self.origin = Cost(), origin
        self.parents = [parent.candidate.key for parent in parents if parent.candidate]
        self.candidate: Candidate | None = None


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


class ClassicEvolution(FixedTrialsDesigner):
    def search(self) -> None:
        settings, size = self.settings, self.settings.population
        self.mapper = Mapper(self.grammar, settings.wraps, self.max_depth, 2**settings.codon_bits)
        self.known: dict[bytes, dict[int, float]] = {}
        members = [self.encoded(tree, "seed") for tree in self.seeds]
        members += [self.first_genome(index) for index in range(size - len(members))]
        members = self.survivors(self.scored(members))
        barren = 0
        for _ in self.generations():
            known = len(self.known)
            for born in range(0, size, BATCH):
                children = self.scored(self.breed(members, min(BATCH, size - born)))
                members = self.survivors(children + members)
            barren = 0 if len(self.known) > known else barren + 1
            if barren == BARREN_GENERATIONS:
                return

    def random_codons(self, count: int) -> list[int]:
        return [self.rng.randrange(self.mapper.codon_values) for _ in range(count)]

    def encoded(self, tree: Derivation, origin: str) -> Genome:
        """With spare codons for later changes."""
        codons = self.mapper.encode(tree, self.rng)
        return Genome(codons + self.random_codons(2 + len(codons) // 2), origin)

    def first_genome(self, index: int) -> Genome:
        """Random codons, or sensible initialisation: ramped half-and-half (Ryan and Azad 2003)."""
        if self.settings.initialisation == "random":
            return Genome(self.random_codons(RANDOM_GENOME_CODONS), "random")
        start = self.grammar.start
        recursive = any(production.recursive for production in start.productions)
        depths = range(int(start.depth) if recursive else self.max_depth, self.max_depth + 1)
        tree = grow_tree(start, depths[index // 2 % len(depths)], self.rng, full=index % 2 == 1)
        return self.encoded(tree, "random")

    def breed(self, members: list[Genome], count: int) -> list[Genome]:
        children: list[Genome] = []
        with lent_to_deap(self.rng):
            while len(children) < count:
                pair = tools.selTournament(members, 2, self.settings.tournament)
                codons = [list(parent) for parent in pair]
                crossed = random.random() < self.settings.crossover_rate
                if crossed:
                    tools.cxOnePoint(*codons)
                for own, parents in zip(codons, (pair, pair[::-1]), strict=True):
                    origin = "crossover" if crossed else "mutation"
                    children.append(Genome(self.flipped(own), origin, parents[: 1 + crossed]))
        return children[:count]

    def flipped(self, codons: list[int]) -> list[int]:
        width = self.settings.codon_bits
        bits = [codon >> place & 1 for codon in codons for place in range(width)]
        tools.mutFlipBit(bits, self.settings.bit_flip_rate)
        starts = range(0, len(bits), width)
        return [sum(bit << place for place, bit in enumerate(bits[i : i + width])) for i in starts]

    def scored(self, genomes: list[Genome]) -> list[Genome]:
        new = []
        for genome in genomes:
            if tree := self.mapper.derive(genome):
                key = self.evaluator.enter(tree, genome.origin, genome.parents)
                is_new = digest(key) not in self.known
                genome.candidate = Candidate(key, tree, self.known.setdefault(digest(key), {}))
                new += [genome.candidate] * is_new
        self.score(new)
        return genomes

    def survivors(self, genomes: list[Genome]) -> list[Genome]:
        """The best, with repeats of a text last: they share one noisy score and would take over."""
        sound = [g.candidate for g in genomes if g.candidate and not g.candidate.failed]
        means = scores(sound, range(self.settings.trials)).mean(axis=1) if sound else []
        costs = dict(zip(sound, means, strict=True))
        for genome in genomes:
            genome.fitness.values = (costs.get(genome.candidate, math.inf),)  # type: ignore[arg-type]
        firsts: dict[str | None, Genome] = {}
        repeats = [
            genome
            for genome in tools.selBest(genomes, len(genomes))
            if firsts.setdefault(genome.candidate and genome.candidate.key, genome) is not genome
        ]
        return [*firsts.values(), *repeats][: self.settings.population]
