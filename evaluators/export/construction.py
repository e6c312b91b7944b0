"""A design as Python: its text, the function that builds it, and its numbers by name."""

import re
import textwrap
from collections.abc import Callable
from typing import Any

from ...components.control.value import Constant
from ...components.search.templates.by_budget import SHORT_RUN_LIMITS, is_short_run
from ...files.errors import printable
from ..language.design import Design, design_call
from .gathering import filled

# A longer `build_search` is packed, to keep what a reviewer must read short.
MOST_LOOSE_LINES = 80


class Variable(str):
    """Stands in a design for a number, and is written as its name."""

    def __repr__(self) -> str:
        return str(self)


def without_zeros(value: Any) -> Any:
    """A struct's fields start as zero, so features that are off need no mention."""
    if isinstance(value, list):
        return list(map(without_zeros, value))
    if not isinstance(value, Design) or value.component is Constant:
        return value
    declared = value.component.parameters
    values = {
        key: without_zeros(item)
        for key, item in value.values.items()
        if item != 0 or declared[key].default not in ("0", "false")
    }
    return value._replace(values=values)


def packed(code: str) -> str:
    """With as many arguments and closing brackets on a line as fit."""
    lines: list[str] = []
    for line in code.split("\n"):
        last, word = lines[-1] if lines else "", line.strip()
        is_sibling = last.endswith(",") and len(line) - len(word) == len(last) - len(last.lstrip())
        if word[:1] in (")", "]"):
            lines[-1] = last.removesuffix(",") + word
        elif is_sibling and len(f"{last} {word}") <= 100 and word.endswith(","):
            lines[-1] = f"{last} {word}"
        else:
            lines.append(line)
    return "\n".join(lines)


def construction(design: Design, text: str, name_of: Callable[[Any], str]) -> str:
    """`DESIGN`, which is the `text`, and `build_search`."""

    def class_name(part: Any) -> str:
        return name_of(part) + ".component" * hasattr(part, "declared")

    *short, last = map(without_zeros, design.branches())
    body = f"    return {last.python(4, class_name)}"
    for first in short:
        limits = ", ".join(f"{key}={design.values[key]!r}" for key in SHORT_RUN_LIMITS)
        test = f"{name_of(is_short_run)}(budget.length, size, {limits})"
        body = f"    if {test}:\n        return {first.python(8, class_name)}\n{body}"
    pieces = textwrap.wrap(text, 90, drop_whitespace=False, break_on_hyphens=False)
    lines = "\n".join(f'    "{piece}"' for piece in pieces)
    return filled(
        "construction",
        design=lines,
        body=packed(body) if body.count("\n") > MOST_LOOSE_LINES else body,
    ).rstrip()


def number_in(value: Any) -> Any:
    """None if it is no number."""
    if isinstance(value, Design) and value.component is Constant:
        return value.values["number"]
    return value if isinstance(value, int | float) and not isinstance(value, bool) else None


def shown_numbers(part: Design) -> list[str]:
    """Those of its parameters that are numbers, and that the canonical text shows."""
    if part.component is Constant:
        return []
    labels = {label for label, _ in design_call(part)[1]}
    return [
        key
        for key, value in part.values.items()
        if number_in(value) is not None
        and (f"{key}=" in labels or part.component.parameters[key].default is None)
    ]


class Constants:
    """Names each number after its component and parameter. A schedule or another value goes by
    the parameter that it sets, and namesakes are numbered in the order of the design."""

    def __init__(self, design: Design) -> None:
        self.owners: list[str] = []
        self.lines: list[str] = []
        self.all_owners: list[str] = []
        # The first pass finds out which have namesakes.
        self.named(design, "")
        self.all_owners, self.owners, self.lines = self.owners, [], []
        self.design: Design = self.named(design, "")

    def named(self, value: Any, slot: str) -> Any:
        if isinstance(value, list):
            return [self.named(item, slot) for item in value]
        if not isinstance(value, Design):
            return value
        values, keys = dict(value.values), shown_numbers(value)
        owner = slot if value.component.kind == "value" else value.component.name
        self.owners += [owner] * bool(keys)
        number = f"_{self.owners.count(owner)}" * (self.all_owners.count(owner) > 1)
        for key in keys:
            name = Variable(re.sub(r"\W", "_", f"{owner}{number}_{key}").upper())
            while any(line.startswith(f"{name} = ") for line in self.lines):
                name = Variable(f"{name}_")
            self.define(name, number_in(values[key]), value.component.parameters[key].help)
            is_wrapped = isinstance(values[key], Design)
            values[key] = Design(Constant, {"number": name}) if is_wrapped else name
        for key in values:
            values[key] = values[key] if key in keys else self.named(values[key], key)
        return value._replace(values=values)

    def define(self, name: str, number: float, meaning: str) -> None:
        comment = f"  # {printable(' '.join(meaning.split()))}" * bool(meaning)
        self.lines.append(f"{name} = {number!r}{comment}")
