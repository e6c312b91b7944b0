"""A grammar as users see it."""

import random
from collections.abc import Mapping, Sequence

from ..authoring.mapping import USUAL_DEPTH, checked_mapper, derivation_of_text
from ..files.errors import InputError
from ..files.text import FilePath
from ..generator.mapper import Mapper, finished_text
from ..generator.parameters import Parameter, ParameterSpace
from ..generator.sampling import grow_tree
from ..grammars.loader import MAX_DEPTH, Reading


class Grammar:
    """A grammar from a file, a shipped name, or the text itself."""

    def __init__(
        self,
        source: FilePath,
        *,
        dialect: str | None = None,
        constants: Mapping[str, int] | None = None,
    ) -> None:
        self._grammar = Reading(source, dialect, constants).sound_grammar()
        self._mappers: dict[tuple[int | None, int], Mapper] = {}

    def map(
        self, codons: Sequence[int], *, wraps: int | None = None, max_depth: int = MAX_DEPTH
    ) -> str | None:
        """The text of a genome, or None if it is invalid."""
        if (wraps, max_depth) not in self._mappers:
            self._mappers[wraps, max_depth] = checked_mapper(self._grammar, wraps, max_depth)
        return self._mappers[wraps, max_depth].text(codons)

    def unmap(self, text: str) -> list[int]:
        """A genome of exactly this text."""
        return Mapper(self._grammar).encode(derivation_of_text(self._grammar, text))

    def configure(self, values: Mapping[str, int]) -> str:
        """The text for values of the parameters that `grammar export` made of this grammar."""

        def value_of(parameter: Parameter) -> int:
            name, last = parameter.name, parameter.rule.choices - 1
            if not 0 <= values.get(name, -1) <= last:
                raise InputError(f"{name} needs a value from 0 to {last}")
            return int(values[name])

        return ParameterSpace(self._grammar).derive(value_of).text

    def sample(self, count: int = 1, *, seed: int = 0, max_depth: int = USUAL_DEPTH) -> list[str]:
        """Random texts, drawn as a search draws its first ones."""
        grammar, rng = self._grammar, random.Random(seed)
        return [
            finished_text(grammar, grow_tree(grammar.start, min(max_depth, MAX_DEPTH), rng).text)
            for _ in range(count)
        ]
