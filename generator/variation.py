"""The operators that make genomes, in the form that a DEAP toolbox takes them."""

import random
from collections import defaultdict
from collections.abc import Sequence

from deap import tools

from ..grammars.grammar import Derivation, Rule
from .arithmetic import Arithmetic
from .behaviour import States
from .genome import Coding, Genome
from .sampling import grow_tree
from .settings import SearchSettings
from .trees import height, is_scale, nearest_number, subtrees

# After each mutation, the chance of another.
FURTHER_MUTATION = 0.4
RANDOM_GENOME_CODONS = 100


class SubtreeVariation:
    """Changes whole subtrees, so that a small change to the genome is a small one to the text."""

    # Whether a child of crossover is mutated too.
    mutates_all = False

    def __init__(self, coding: Coding, settings: SearchSettings, rng: random.Random) -> None:
        self.coding, self.settings, self.rng = coding, settings, rng
        self.start, self.max_depth = coding.mapper.grammar.start, coding.mapper.max_depth
        # In which the rules of designs are called, once that is known.
        self.states: list[States] = []

    def fits(self, tree: Derivation) -> bool:
        return height(tree) <= self.max_depth

    def states_for(self, language: Arithmetic) -> States | None:
        return next((s for s in self.states if language.variables.keys() <= s.columns.keys()), None)

    def individual(self) -> Genome:
        return self.coding.genome_of(grow_tree(self.start, self.max_depth, self.rng))

    def select(self, best_first: Sequence[Genome], count: int) -> list[Genome]:
        """Tournaments, decided by rank."""
        size, rounds = len(best_first), range(self.settings.tournament)
        return [best_first[min(self.rng.randrange(size) for _ in rounds)] for _ in range(count)]

    def mate(self, mother: Genome, father: Genome) -> tuple[Genome, Genome]:
        """One of the mother's subtrees gives way to a different one of the father's."""
        assert mother.tree and father.tree
        gifts = defaultdict(list)
        for _, node in subtrees(father.tree):
            gifts[node.rule].append((node, height(node)))
        options = [
            (path, gift)
            for path, node in subtrees(mother.tree)
            for gift, gift_height in gifts[node.rule]
            if path and gift != node and len(path) + gift_height <= self.max_depth
        ]
        if options:
            self.coding.graft(mother, *self.rng.choice(options))
        return mother, father

    def mutate(self, genome: Genome) -> tuple[Genome]:
        self.choose_anew(genome)
        while self.rng.random() < FURTHER_MUTATION:
            self.choose_anew(genome)
        return (genome,)

    def choose_anew(self, genome: Genome) -> None:
        assert genome.tree
        if options := [item for item in subtrees(genome.tree) if item[1].rule.choices > 1]:
            path, node = self.rng.choice(options)
            room = self.max_depth - len(path)
            new = self.nudged(node) if is_scale(node.rule) else self.regrown(node, room)
            self.coding.graft(genome, path, new)

    def nudged(self, node: Derivation) -> Derivation:
        last = node.rule.choices - 1
        step = 1 + int(abs(self.rng.gauss(0, max(1.0, last / 6))))
        step *= 1 if node.choice == 0 else -1 if node.choice == last else self.rng.choice((-1, 1))
        return nearest_number(node.rule, node.choice + step)

    def regrown(self, node: Derivation, room: int) -> Derivation:
        """Another alternative, which takes over the old subtrees wherever their rules come up."""
        spare = defaultdict(list)
        for _, part in sorted(subtrees(node), key=lambda item: len(item[0])):
            spare[part.rule].append(part)

        def reuse(rule: Rule, depth: float) -> Derivation | None:
            if spare[rule] and height(spare[rule][0]) <= depth:
                return spare[rule].pop(0)
            return None

        productions = node.rule.productions
        present = productions[node.choice].symbols
        others = [i for i, p in enumerate(productions) if p.depth <= room and p.symbols != present]
        if not others:
            return node
        choice = self.rng.choice(others)
        children = (
            reuse(rule, room - 1) or grow_tree(rule, room - 1, self.rng, reuse=reuse)
            for rule in productions[choice].rules
        )
        return Derivation(node.rule, choice, tuple(children))


class CodonVariation(SubtreeVariation):
    """Classic grammatical evolution: DEAP's one-point crossover and bit flips."""

    mutates_all = True
    made = 0

    def individual(self) -> Genome:
        """Random codons, or sensible initialisation: ramped half-and-half (Ryan and Azad 2003)."""
        if self.settings.initialisation == "random":
            return Genome(self.coding.random_codons(RANDOM_GENOME_CODONS))
        recursive = any(production.recursive for production in self.start.productions)
        depths = range(int(self.start.depth) if recursive else self.max_depth, self.max_depth + 1)
        depth, full = depths[self.made // 2 % len(depths)], self.made % 2 == 1
        self.made += 1
        return self.coding.genome_of(grow_tree(self.start, depth, self.rng, full))

    def select(self, best_first: Sequence[Genome], count: int) -> list[Genome]:
        return tools.selTournament(best_first, count, self.settings.tournament)

    def mate(self, mother: Genome, father: Genome) -> tuple[Genome, Genome]:
        return tools.cxOnePoint(mother, father)

    def mutate(self, genome: Genome) -> tuple[Genome]:
        width = self.settings.codon_bits
        bits = [codon >> place & 1 for codon in genome for place in range(width)]
        tools.mutFlipBit(bits, self.settings.bit_flip_rate)
        starts = range(0, len(bits), width)
        genome[:] = [sum(bit << k for k, bit in enumerate(bits[i : i + width])) for i in starts]
        return (genome,)
