"""A design as a user's function gets it: its text, and the tree that this parses into."""

import functools
from collections.abc import Iterator
from typing import Any, NoReturn

from ...components.formulas.bytecode import OPERATIONS
from ...files.errors import InputError
from ..language.expression import PRECEDENCE, Expression, check_expression, number_text
from ..language.syntax import LIST, Term, parse_term, quick_term
from .formula import Formula

WORDS = {"true": True, "false": False, "none": None}


class Call:
    """A name with arguments, such as `de(size=30)`. It equals its name. An argument is `call.size`,
    `call["size"]` or, if it has no keyword, `call[0]`.

    Attributes:
        name: In lower case.
        arguments: Those without a keyword.
        keywords: The others.
    """

    def __init__(self, name: str, arguments: list[Any], keywords: dict[str, Any]) -> None:
        self.name, self.arguments, self.keywords = name, arguments, keywords

    def __getattr__(self, keyword: str) -> Any:
        if keyword not in vars(self).get("keywords", ()):
            raise AttributeError(f"{vars(self).get('name')} has no argument {keyword}")
        return self.keywords[keyword]

    def __getitem__(self, key: int | str) -> Any:
        return self.keywords[key] if isinstance(key, str) else self.arguments[key]

    def __eq__(self, other: object) -> bool:
        return self.name == other if isinstance(other, str) else repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return value_text(self)


class DesignText(str):
    """A design's text, which also has it parsed."""

    @functools.cached_property
    def tree(self) -> Any:
        """Calls, lists, numbers, words and formulas. `true`, `false` and `none` are Python's. It is
        parsed when it is first asked for, so a design need not have this form."""
        return tree_value(quick_term(self) or parse_term(self, "the design"))


def tree_value(term: Term) -> Any:
    head = term.head
    if isinstance(head, float):
        return int(head) if head.is_integer() else head
    if head == LIST:
        return list(map(tree_value, term.arguments))
    if head in PRECEDENCE or (head == "formula" and len(term.arguments) == 1):
        return formula_of(term if head in PRECEDENCE else term.arguments[0])
    if not term.arguments:
        return WORDS.get(head, head)
    keywords = {own.keyword: tree_value(own) for own in term.arguments if own.keyword}
    return Call(head, [tree_value(own) for own in term.arguments if not own.keyword], keywords)


def formula_of(term: Term) -> Formula:
    def names(part: Term) -> Iterator[str]:
        if isinstance(part.head, str) and part.head not in OPERATIONS and not part.arguments:
            yield part.head
        for argument in part.arguments:
            yield from names(argument)

    def fail(_: Term, cause: str) -> NoReturn:
        raise InputError(cause, "the design")

    return Formula(check_expression(term, tuple(dict.fromkeys(names(term))), fail))


def named_formulas(value: Any) -> dict[str, Formula]:
    """Each under its keyword, or that of what holds it."""
    found: dict[str, Formula] = {}

    def visit(part: Any, name: str) -> None:
        if isinstance(part, Formula):
            found[f"{name}_{len(found) + 1}" if name in found else name] = part
        for item in part if isinstance(part, list) else getattr(part, "arguments", ()):
            visit(item, name)
        for keyword, item in getattr(part, "keywords", {}).items():
            visit(item, keyword)

    visit(value, "formula")
    return found


def value_text(value: Any, changed: dict[Formula, Expression] | None = None) -> str:
    """With these formulas `changed` into others."""
    if isinstance(value, Formula):
        return f"formula({(changed or {}).get(value, value).text})"
    if isinstance(value, list):
        return f"[{', '.join(value_text(item, changed) for item in value)}]"
    if isinstance(value, Call):
        parts = [value_text(item, changed) for item in value.arguments]
        parts += [f"{key}={value_text(item, changed)}" for key, item in value.keywords.items()]
        return f"{value.name}({', '.join(parts)})"
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    return number_text(value) if is_number else str(value).lower()
