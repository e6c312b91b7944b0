"""Breeds candidates through a DEAP toolbox.

DEAP draws from Python's global generator. This is the only module that touches it.
"""

import contextlib
import hashlib
import math
import random
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from deap import base, tools

from ..files.arguments import checked_choice
from ..files.errors import InputError
from ..grammars.grammar import Derivation, Grammar
from .evaluator import Evaluator
from .genome import Coding, Genome
from .mapper import Mapper
from .race import Candidate, shared_scores
from .settings import SearchSettings
from .standings import Standings
from .variation import SubtreeVariation

# After this many known texts in a row, the grammar is taken to hold no more.
PATIENCE = 2000
TOOLS = ("individual", "select", "mate", "mutate", "evaluate", "statistics")
# These take more fitness for better, and need it to be positive.
PROPORTIONAL = (tools.selRoulette, tools.selStochasticUniversalSampling)
GLOBAL_GENERATOR = threading.RLock()

# A genome, how it came about, and the keys of its parents.
Birth = tuple[Genome, str, Sequence[str]]


def digest(text: str) -> bytes:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=10).digest()


def own_tools(toolbox: Any) -> dict[str, Any]:
    """What a user has registered. Other names may be helpers of these, as `attr_int` often is."""
    if toolbox is not None and not isinstance(toolbox, base.Toolbox):
        raise InputError(f"toolbox must be a deap.base.Toolbox, not {type(toolbox).__name__}")
    found = {name: getattr(toolbox, name) for name in TOOLS if hasattr(toolbox, name)}
    for name in () if found or not toolbox else vars(toolbox).keys() - {"clone", "map"}:
        checked_choice("tool", name, TOOLS)
    return found


class Breeder:
    def __init__(
        self,
        variation: type[SubtreeVariation],
        grammar: Grammar,
        evaluator: Evaluator,
        settings: SearchSettings,
        seed: int,
        toolbox: Any = None,
    ) -> None:
        self.evaluator, self.settings, self.rng = evaluator, settings, random.Random(seed)
        depth = max(settings.max_depth, int(grammar.start.depth))
        mapper = Mapper(grammar, settings.wraps, depth, 2**settings.codon_bits)
        self.coding = Coding(mapper, random.Random(f"codons {seed}"))
        self.lent = random.Random(f"deap {seed}").getstate()
        self.variation = variation(self.coding, settings, self.rng)
        self.toolbox, self.own_tools = base.Toolbox(), own_tools(toolbox)
        usual = {name: getattr(self.variation, name, None) for name in TOOLS}
        usual |= {"evaluate": lambda genome: (genome.cost,), "statistics": lambda population: None}
        for name, tool in (usual | self.own_tools | {"clone": Genome.clone}).items():
            self.toolbox.register(name, tool)
        if getattr(self.own_tools.get("select"), "func", None) in PROPORTIONAL:
            self.toolbox.register("select", self.own_tools["select"], fit_attr="merit")
        self.seen: set[bytes] = set()
        self.standings = Standings()
        # For rules that a grammar cannot state.
        self.allows: Callable[[Derivation], bool] = lambda tree: True

    @contextlib.contextmanager
    def lending(self) -> Iterator[None]:
        with GLOBAL_GENERATOR:
            saved = random.getstate()
            random.setstate(self.lent)
            try:
                yield
            finally:
                self.lent = random.getstate()
                random.setstate(saved)

    def population(self, best_first: Sequence[Candidate]) -> list[Genome]:
        """Their genomes, each with its fitness."""
        genomes = [candidate.genome for candidate in best_first]
        self.standings.rate(c for c in best_first if c.standing == math.inf)
        for candidate, score in zip(best_first, shared_scores(best_first), strict=True):
            genome = candidate.genome
            genome.text, genome.costs, genome.score = candidate.key, candidate.costs, score
            genome.cost = self.standings.typical_cost(candidate)
            genome.fitness.values = self.toolbox.evaluate(genome)
        if "evaluate" in self.own_tools:
            genomes.sort(key=lambda genome: genome.fitness.values)
        for rank, genome in enumerate(genomes):
            genome.merit.values = (len(genomes) - rank,)
        return genomes

    def birth(self, parents: list[Genome]) -> Birth:
        if not parents or self.rng.random() < self.settings.immigration:
            made = self.toolbox.individual()
            return made if isinstance(made, Genome) else Genome(made), "random", ()
        pair = self.toolbox.select(parents, 2)
        return self.child(pair[0], pair[-1])

    def litter(
        self, parents: list[Genome], count: int, mother: Genome | None = None
    ) -> list[Birth]:
        """Births that map to a text. They share their mother, if one is given."""
        births = (
            self.child(mother, self.toolbox.select(parents, 1)[0])
            if mother
            else self.birth(parents)
            for _ in range(count)
        )
        return [born for born in births if self.is_fresh(self.coding.tree_of(born[0]))]

    def is_fresh(self, tree: Derivation | None) -> bool:
        return tree is not None and digest(tree.text) not in self.seen and self.allows(tree)

    def child(self, mother: Genome, father: Genome) -> Birth:
        toolbox, child = self.toolbox, self.toolbox.clone(mother)
        crossed = mother.tree != father.tree and self.rng.random() < self.settings.crossover_rate
        if crossed:
            child = toolbox.mate(child, toolbox.clone(father))[0]
        if not crossed or self.variation.mutates_all:
            (child,) = toolbox.mutate(child)
        child = child if isinstance(child, Genome) else Genome(child)
        if crossed:
            return child, "crossover", (mother.text, father.text)
        return child, "mutation", (mother.text,)

    def entered(self, genome: Genome, origin: str, parents: Sequence[str]) -> Candidate | None:
        """None if the codons map to no text that is allowed."""
        tree = self.coding.tree_of(genome)
        if not (tree and self.allows(tree)):
            return None
        return Candidate(self.evaluator.enter(tree, origin, parents), tree, genome)

    def offspring(self, count: int, birth: Callable[[], Birth]) -> list[Candidate]:
        """Of so many births, those that map to a text."""
        with self.lending():
            return list(filter(None, [self.entered(*birth()) for _ in range(count)]))

    def newcomers(
        self, count: int, birth: Callable[[], Birth], patience: int = PATIENCE
    ) -> list[Candidate]:
        """Candidates that are unlike all before; fewer than asked for if no more turn up."""
        found: list[Candidate] = []
        repeats = 0
        with self.lending():
            while len(found) < count and repeats < patience:
                born, repeats = birth(), repeats + 1
                if self.is_fresh(self.coding.tree_of(born[0])):
                    candidate = self.entered(*born)
                    if candidate and digest(candidate.key) not in self.seen:
                        found.append(candidate)
                        repeats = 0
                    if candidate:
                        self.seen |= {digest(candidate.key), digest(candidate.tree.text)}
        return found

    def newcomer(self, tree: Derivation, origin: str, parents: Sequence[str]) -> list[Candidate]:
        return self.newcomers(1, lambda: (self.coding.genome_of(tree), origin, parents), 1)
