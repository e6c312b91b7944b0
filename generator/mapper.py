"""From codons to a derivation, and back."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..grammars.coverage import MAX_EXPANSIONS
from ..grammars.grammar import Derivation, Grammar, Rule


class UnmappableError(Exception):
    """The genome ran out of codons, or its derivation grew past a limit."""


@dataclass(frozen=True)
class Mapper:
    """Expands the leftmost rule by the next codon modulo its alternatives (O'Neill and Ryan 2001).

    A rule with one alternative reads no codon. One with more alternatives than a codon has
    values reads as many codons as it takes, as digits.
    """

    grammar: Grammar
    wraps: int = 3
    max_depth: int = 17
    codon_values: int = 256

    def derive(self, codons: Sequence[int]) -> Derivation | None:
        """None if the genome is invalid."""
        supply = iter(list(codons) * (self.wraps + 1))
        allowance = iter(range(MAX_EXPANSIONS))

        def expand(rule: Rule, room: int) -> Derivation:
            if room < rule.depth or next(allowance, None) is None:
                raise UnmappableError
            choice = self.read_choice(rule.choices, supply)
            if rule.numbers:
                return Derivation(rule, choice)
            used = rule.productions[choice].rules
            return Derivation(rule, choice, tuple([expand(part, room - 1) for part in used]))

        try:
            return expand(self.grammar.start, self.max_depth)
        except UnmappableError:
            return None

    def read_choice(self, choices: int, supply: Iterator[int]) -> int:
        number, values = 0, 1
        while values < choices:
            codon = next(supply, None)
            if codon is None:
                raise UnmappableError
            number, values = number * self.codon_values + codon, values * self.codon_values
        return number % choices

    def encode(self, tree: Derivation, rng: random.Random) -> list[int]:
        """A random one of the genomes that derive this tree without wrapping."""
        choices, digits = tree.rule.choices, 0
        while self.codon_values**digits < choices:
            digits += 1
        number = rng.randrange(tree.choice, self.codon_values**digits, choices)
        codons = [number // self.codon_values**d % self.codon_values for d in range(digits)][::-1]
        return codons + [codon for child in tree.children for codon in self.encode(child, rng)]
