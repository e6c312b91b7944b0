"""The configurations of a table of parameters, and their texts: `name=value`, with spaces between.

A grammar may also write an ordinal value by its position, as `[2]`, and a number by its share of
the range, as `25%`.
"""

import json
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

from ...files.errors import InputError, quoted, suggestion
from ...grammars.scales import EXACT
from .expressions import Vector, holds
from .parameters import Parameter, Table, dependency_order

SETTING = re.compile(r'\s*([\w.]+)\s*=\s*("(?:[^"\\]|\\.)*"|[^\s"]+)\s*')
PLAIN_VALUE = re.compile(r"[\w.+:/-]+")
DECIMAL = re.compile(r"[-+]?([0-9]{1,70}\.?[0-9]{0,70}|\.[0-9]{1,70})([eE][-+]?[0-9]{1,2})?")


class Configuration(NamedTuple):
    # Of the active parameters, as the runner gets them.
    values: dict[str, str]
    # Why it must not be run.
    fault: str | None = None

    @property
    def text(self) -> str:
        return " ".join(f"{name}={written(value)}" for name, value in self.values.items())


def written(value: str) -> str:
    return value if PLAIN_VALUE.fullmatch(value) else json.dumps(value, ensure_ascii=False)


def number_text(number: Decimal) -> str:
    return f"{number.normalize(EXACT):f}" if number else "0"


def split_settings(text: str) -> dict[str, str]:
    words, at = {}, 0
    while at < len(text):
        if not (found := SETTING.match(text, at)):
            raise InputError(f"a configuration is a list of name=value, unlike {quoted(text[at:])}")
        words[found[1]], at = found[2], found.end()
    return words


def value_of(own: Parameter, word: str, domain: tuple[Decimal, Decimal] | None) -> str:
    """An edited grammar may go beyond the values that the table lists."""
    if domain:
        if not DECIMAL.fullmatch(word.removesuffix("%")):
            raise InputError(f"{own.name} is a number, unlike {quoted(word)}")
        number = Decimal(word.removesuffix("%"))
        return number_text(
            at_share(own, number / 100, *domain) if "%" in word else own.rounded(number)
        )
    if own.kind == "o" and (position := re.fullmatch(r"\[([0-9]{1,9})\]", word)):
        if not 1 <= int(position[1]) <= len(own.values):
            raise InputError(f"{own.name} has the positions 1 to {len(own.values)}, and no {word}")
        return own.values[int(position[1]) - 1]
    try:
        return str(json.loads(word, strict=False)) if word.startswith('"') else word
    except ValueError:
        raise InputError(f"double each backslash in the value {quoted(word)}") from None


def at_share(own: Parameter, share: Decimal, low: Decimal, high: Decimal) -> Decimal:
    """The ends get as large a share as any other value."""
    if own.log and 0 < low < high:
        number = low * (high / low) ** min(share, Decimal(1))
    else:
        step = own.step(low)
        number = low - step / 2 + share * (high - low + step)
    return max(low, min(own.rounded(number), high))


class Space:
    def __init__(self, table: Table) -> None:
        self.parameters, self.forbidden = table
        self.order = dependency_order(self.parameters)
        self.domains = {
            own.name: own.domain({}) for own in self.order if own.bounds and not own.bounded_by
        }

    def variables(self, values: Mapping[str, str]) -> dict[str, Vector]:
        """As R sees them: only types i and r are numbers, and what is not active is NA."""
        return {
            name: [
                None if name not in values else float(values[name]) if own.bounds else values[name]
            ]
            for name, own in self.parameters.items()
        }

    def domain(
        self, own: Parameter, variables: Mapping[str, Vector]
    ) -> tuple[Decimal, Decimal] | None:
        return self.domains.get(own.name) or (own.domain(variables) if own.bounds else None)

    def is_active(self, own: Parameter, variables: Mapping[str, Vector]) -> bool:
        if own.condition and not holds(own.condition, variables):
            return False
        return bool(own.values or self.domain(own, variables))

    def configuration(self, text: str) -> Configuration:
        words, variables, values = split_settings(text), self.variables({}), {}
        for name in words.keys() - self.parameters.keys():
            remedy = suggestion(name, self.parameters)
            raise InputError(f"the parameter file has no {name}; add it there, or {remedy}")
        fault = None
        for own in (own for own in self.order if self.is_active(own, variables)):
            if own.name not in words and len(own.values) != 1:
                raise InputError(f"{own.name} is active, but has no value in {quoted(text)}")
            word, domain = words.get(own.name), self.domain(own, variables)
            value = values[own.name] = value_of(own, word, domain) if word else own.values[0]
            variables[own.name] = [float(value) if domain else value]
            is_dependent = own.name not in self.domains
            if domain and is_dependent and not domain[0] <= Decimal(value) <= domain[1]:
                fault = f"{own.name} is outside its bounds"
        ordered = {name: values[name] for name in self.parameters if name in values}
        return Configuration(ordered, fault or self.prohibition(variables))

    def prohibition(self, variables: Mapping[str, Vector]) -> str | None:
        rules = (rule for rule in self.forbidden if holds(rule, variables))
        return next((f"{rule.source}:{rule.line} forbids it" for rule in rules), None)

    def switches(self, configuration: Configuration) -> str:
        values = configuration.values.items()
        return " ".join(self.parameters[name].switch + value for name, value in values)
