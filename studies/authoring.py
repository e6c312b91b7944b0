"""What a grammar's author needs: checks, figures, samples, mapping both ways, and a start."""

import math
import random
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from ..files.errors import InputError, quoted
from ..files.text import FilePath, read_text
from ..generator.mapper import Mapper, finished_text
from ..generator.parameters import Parameter, ParameterSpace
from ..generator.reverse import find_derivation
from ..generator.sampling import grow_tree
from ..generator.variation import subtrees
from ..grammars import grammar as model
from ..grammars.loader import MAX_DEPTH, Reading
from ..grammars.shipped import shipped_grammars
from ..grammars.statistics import codon_chance, greatest_depth, log_derivations, production_text

USUAL_DEPTH = 17
SAMPLES_FOR_SHARES = 1000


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
        from ..problems.problem import find_problem
        from .space import covering_designs

        covering_designs(reading, find_problem(problem))
    return reading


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


def checked_mapper(grammar: model.Grammar, wraps: int | None, max_depth: int) -> Mapper:
    if not (0 <= (wraps or 0) <= 100 and 1 <= max_depth <= MAX_DEPTH):
        raise InputError(f"wraps must be from 0 to 100, and the depth from 1 to {MAX_DEPTH}")
    return Mapper(grammar, wraps, max_depth)


def derivation_of_text(grammar: model.Grammar, wanted: str) -> model.Derivation:
    def fits(text: str, finished: bool) -> bool:
        return text == wanted if finished else wanted.startswith(text)

    # Any stretch of a number may have come from a range.
    runs = set(re.findall(r"-?[0-9][0-9.]{0,20}", wanted))
    parts = {run[a:b] for run in runs for b in range(len(run) + 1) for a in range(b)}
    numbers = [part for part in parts if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", part)]
    for depth in (5, 10, 20, MAX_DEPTH):
        if tree := find_derivation(grammar, fits, numbers, depth):
            return tree
    raise InputError(f"no derivation of {quoted(wanted)} was found; white space counts")


def grammar_figures(grammar: model.Grammar, max_depth: int = USUAL_DEPTH) -> dict[str, Any]:
    """`chance` is that of a random codon choosing an alternative, and `share` that of a random text
    using it."""
    deepest, rng = greatest_depth(grammar), random.Random(0)
    depth = max(max_depth, int(grammar.start.depth)) if math.isinf(deepest) else int(deepest)
    uses: Counter[tuple[model.Rule, Any]] = Counter()
    drawn = nodes = 0
    while drawn < SAMPLES_FOR_SHARES and nodes < 500 * SAMPLES_FOR_SHARES:
        tree = [node for _, node in subtrees(grow_tree(grammar.start, min(depth, MAX_DEPTH), rng))]
        uses.update(
            {
                (n.rule, tuple(n.rule.productions[n.choice].symbols))
                for n in tree
                if not n.rule.numbers
            }
        )
        drawn, nodes = drawn + 1, nodes + len(tree)
    rows: dict[tuple[model.Rule, Any], dict[str, Any]] = {}
    for rule in grammar.rules:
        for choice, production in enumerate(rule.productions):
            key = (rule, tuple(production.symbols))
            row: dict[str, Any] = {
                "rule": rule.name,
                "alternative": production_text(production),
                "chance": 0.0,
            }
            row = rows.setdefault(
                key, row | {"share": uses[key] / drawn, "recursive": production.recursive}
            )
            row["chance"] += codon_chance(
                rule, choice, grammar.dialect.codon_values, grammar.dialect is model.NATIVE
            )
    log_count = log_derivations(grammar, depth)
    return {
        "rules": sum(bool(rule.productions) for rule in grammar.rules),
        "recursive": math.isinf(deepest),
        "least_depth": int(grammar.start.depth),
        "depth": depth,
        "derivations": round(10**log_count) if log_count < 12 else None,
        "log10_derivations": log_count,
        "alternatives": list(rows.values()),
    }


def starter_text(problem: str) -> str:
    from ..problems.problem import find_problem

    found = find_problem(problem)
    shipped = read_text(shipped_grammars()[found.home]).strip().split("\n")
    own = "\n".join(f"#   {line}".rstrip() for line in shipped if not line.startswith("#"))
    return f"""\
# A grammar for {found.name}. Each of its sentences is a design.
#
#   heursmith grammar check THIS-FILE --problem {found.name}
#   heursmith grammar sample THIS-FILE
#   heursmith design {found.name} --grammar THIS-FILE
#   heursmith components {found.name}

# The first rule is the start. Bars separate alternatives, and a repeated one is more likely.
<design> ::= ils(<kick>, start=<start>, improve=<descent>, accept=<my-accept>)
           | annealing(<move-slot>, start=<start>, accept=<my-accept>)

# 0.05..0.50 step 0.05 is a range of numbers.
<my-accept> ::= better_or_equal
              | metropolis(temperature=geometric(0.05..0.50 step 0.05, 0.01))

# The other rules come from the shipped grammar. Define one here to replace it, or use |= to
# add to it.
%include {found.home}

# That grammar, for copying from; `heursmith grammar stats {found.home}` lists all its rules.
{own}
"""
