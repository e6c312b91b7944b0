"""Reads irace's table of initial configurations."""

import math
import re
from decimal import Decimal
from pathlib import Path

from ...files.errors import InputError, quoted, short_list, suggestion
from ...files.text import filled_lines, read_text
from .expressions import Vector
from .parameters import Parameter
from .space import DECIMAL, Configuration, Space, number_text
from .syntax import MAX_FILE_BYTES

FIELD = re.compile(r"""#.*|"([^"]*)"|'([^']*)'|([^\s#]+)""")


def read_configurations(path: Path, space: Space, notes: list[str]) -> list[Configuration]:
    """Without those that are forbidden or repeated."""
    lines = [
        (number, [own[own.lastindex] for own in FIELD.finditer(line) if own.lastindex])
        for number, line in filled_lines(read_text(path, MAX_FILE_BYTES))
    ]
    rows = [row for row in lines if row[1]]
    if not rows:
        raise InputError("this file is empty; its first line names the parameters", path)
    (first, names), found = rows[0], []
    check_heading(names, space, path, first)
    # R writes a name before each row, and none above them.
    named = all(len(fields) == len(names) + 1 for _, fields in rows[1:])
    for number, fields in rows[1:]:
        try:
            if len(fields) != len(names) + named:
                cause = f"expected {len(names)} values, not {len(fields)}"
                raise InputError(f"{cause}; write NA for a parameter that is not active")
            given = dict(zip(names, fields[named:], strict=True))
            own, unused = checked_row(given, space)
        except InputError as error:
            raise error if error.source else InputError(error.cause, path, number) from None
        if unused:
            notes.append(f"{path}:{number}: ignored, as not active: {short_list(unused)}")
        if own.fault or own in found:
            notes.append(f"{path}:{number} is left out: {own.fault or 'it is a repeat'}")
        else:
            found.append(own)
    return found


def check_heading(names: list[str], space: Space, path: Path, line: int) -> None:
    for name in names:
        if name not in space.parameters and not re.fullmatch(r"\.[A-Z]+\.", name):
            remedy = suggestion(name, space.parameters)
            raise InputError(f"there is no parameter {quoted(name)}; {remedy}", path, line)
        if names.count(name) > 1:
            raise InputError(f"{name} has two columns; remove one", path, line)
    needed = (name for name, own in space.parameters.items() if len(own.values) != 1)
    if missing := [name for name in needed if name not in names]:
        raise InputError(f"add a column for {short_list(missing)}", path, line)


def checked_row(given: dict[str, str], space: Space) -> tuple[Configuration, list[str]]:
    """Also the parameters that have a value though they are not active."""
    variables, values, unused = space.variables({}), {}, []
    for own in space.order:
        if space.is_active(own, variables):
            word = given[own.name] if own.name in given else own.values[0]
            value = values[own.name] = checked_value(own, word, variables)
            variables[own.name] = [float(value) if own.bounds else value]
        elif given.get(own.name, "NA") not in ("NA", "<NA>"):
            unused.append(own.name)
    ordered = {name: values[name] for name in space.parameters if name in values}
    return Configuration(ordered, space.prohibition(variables)), unused


def checked_value(own: Parameter, word: str, variables: dict[str, Vector]) -> str:
    if word in own.values:
        return word
    if word == "NA":
        raise InputError(f"{own.name} is active here, so it needs a value")
    if own.values:
        raise InputError(f"{own.name} cannot be {quoted(word)}; {suggestion(word, own.values)}")
    low, high = own.limits(variables) or []
    if own.kind == "i":
        low, high = Decimal(math.trunc(low)), Decimal(math.trunc(high))
    number = Decimal(word) if DECIMAL.fullmatch(word) else None
    if number is None or not low <= number <= high or (own.kind == "i" and number != int(number)):
        kind = "a whole number" if own.kind == "i" else "a number"
        ends = f"from {number_text(low)} to {number_text(high)}"
        raise InputError(f"{own.name} is {kind} {ends}, unlike {quoted(word)}")
    return number_text(Decimal(f"{number:.15g}"))
