"""All that is wrong with a grammar, by itself and as one of a problem."""

from collections.abc import Mapping

from ..files.text import FilePath
from ..grammars import grammar as model
from ..grammars.loader import Reading


def checked_reading(
    source: FilePath,
    problem: str | None = None,
    dialect: str | None = None,
    constants: Mapping[str, int] | None = None,
    codon_values: int | None = None,
) -> Reading:
    reading = Reading(source, dialect, constants)
    values = codon_values or reading.dialect.codon_values
    for rule in reading.grammar.rules if reading.grammar else []:
        if rule.choices > values:
            effect = (
                "it reads several codons, which hurts locality"
                if reading.dialect is model.NATIVE
                else "the later ones are never chosen"
            )
            cause = (
                f"<{rule.name}> has {rule.choices:,} choices, but a codon only"
                f" {values:,} values: {effect}"
            )
            reading.report(rule.place, cause, "warning")
    if problem:
        from ..plugins.table import find_problem
        from .space import covering_designs

        covering_designs(reading, find_problem(problem))
    return reading
