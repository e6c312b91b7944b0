"""From codons to a derivation, and back."""

import itertools
import random
from collections.abc import Sequence
from typing import Any

from ..grammars.coverage import MAX_EXPANSIONS
from ..grammars.dialects import indented
from ..grammars.grammar import NATIVE, Derivation, Grammar, Rule
from .reverse import replay

MAX_TEXT_CHARACTERS = 1_000_000


class Mapper:
    """Expands the leftmost rule by the next codon modulo its alternatives (O'Neill and Ryan 2001).

    In our own dialect, a rule with one alternative reads no codon, and one with more alternatives
    than a codon has values reads as many codons as it takes, as digits.
    """

    def __init__(
        self,
        grammar: Grammar,
        wraps: int | None = None,
        max_depth: int = 17,
        codon_values: int | None = None,
    ) -> None:
        self.grammar, self.max_depth = grammar, max_depth
        self.wraps = grammar.dialect.wraps if wraps is None else wraps
        self.codon_values = codon_values or grammar.dialect.codon_values
        # The rules as plain tuples, for speed: choices, codons read, numbers, and each production's
        # symbols last to first, between the marks that count the depth.
        self.nodes: dict[Rule, Any] = {
            r: (r.choices, self.codons_read(r), r.numbers, []) for r in grammar.rules
        }
        for rule, (_, _, _, expansions) in self.nodes.items():
            for production in rule.productions:
                symbols = [self.nodes.get(s, s) for s in reversed(production.symbols)]  # type: ignore[arg-type]
                expansions.append([None, *symbols] if production.rules else "".join(symbols))

    def codons_read(self, rule: Rule) -> int:
        if self.grammar.dialect is not NATIVE:
            return int(self.grammar.dialect.eager or rule.choices > 1)
        return next(
            digits for digits in itertools.count() if self.codon_values**digits >= rule.choices
        )

    def expand(self, codons: Sequence[int]) -> tuple[list[str], list[int]] | None:
        """The pieces of the text and the choices made, or None if the genome is invalid."""
        supply, read = list(codons) * (self.wraps + 1), 0
        stack, room = [self.nodes[self.grammar.start]], self.max_depth
        pieces: list[str] = []
        choices: list[int] = []
        try:
            while stack:
                node = stack.pop()
                if node.__class__ is str:
                    pieces.append(node)
                    continue
                if node is None:
                    room += 1
                    continue
                count, digits, numbers, expansions = node
                number = supply[read] if digits else 0
                if digits > 1:
                    for digit in range(1, digits):
                        number = number * self.codon_values + supply[read + digit]
                read += digits
                choice = number % count
                choices.append(choice)
                if numbers:
                    pieces.append(numbers.text(choice))
                elif not room:
                    return None
                elif (expansion := expansions[choice]).__class__ is str:
                    pieces.append(expansion)
                elif len(choices) > MAX_EXPANSIONS:
                    return None
                else:
                    stack += expansion
                    room -= 1
        except IndexError:
            return None
        return pieces, choices

    def text(self, codons: Sequence[int]) -> str | None:
        expanded = self.expand(codons)
        if expanded is None or sum(map(len, expanded[0])) > MAX_TEXT_CHARACTERS:
            return None
        return finished_text(self.grammar, "".join(expanded[0]))

    def derive(self, codons: Sequence[int]) -> Derivation | None:
        expanded = self.expand(codons)
        return replay(self.grammar.start, iter(expanded[1])) if expanded else None

    def encode(self, tree: Derivation, rng: random.Random | None = None) -> list[int]:
        """A genome that derives this tree without wrapping: a random one, or that of the least
        codons."""
        digits, number = self.nodes[tree.rule][1], tree.choice
        values = max(self.codon_values, tree.rule.choices if digits == 1 else 0)
        if rng:
            number = rng.randrange(tree.choice, values**digits, tree.rule.choices)
        codons = [number // values**digit % values for digit in reversed(range(digits))]
        return codons + [codon for child in tree.children for codon in self.encode(child, rng)]


def finished_text(grammar: Grammar, text: str) -> str:
    return indented(text) if grammar.indents else text
