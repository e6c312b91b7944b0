"""Parses design text into terms. Nothing here knows which components exist."""

import ast
import functools
import re
from importlib import resources
from typing import Any, NamedTuple

import lark

from ...files.errors import InputError, quoted
from ...generator.algebra import PYTHON_SIGNS

DESIGN_FORMAT = 1
MAX_DESIGN_CHARACTERS = 100_000
MAX_NESTING = 100
LIST = "["
# What Python's parser reads as ours does, if it reads it at all.
PLAIN_TEXT = re.compile(
    r"(?:[a-z_][a-z0-9_]*+|[0-9.]++(?:e[-+]?[0-9]++)?(?![a-z_])|[-+*/=,()\[\] ])*+"
)


class Term(NamedTuple):
    """A number, or a name, a sign or LIST with its arguments."""

    head: str | float
    line: int
    column: int
    arguments: tuple["Term", ...] = ()
    keyword: str | None = None
    depth: int = 0


def make_term(head: str | float, token: Any, arguments: Any = ()) -> Term:
    depth = 1 + max((argument.depth for argument in arguments), default=0)
    if depth > MAX_NESTING:
        cause = f"the design is nested more than {MAX_NESTING} deep"
        raise InputError(cause, None, token.line, token.column)
    return Term(head, token.line, token.column, tuple(arguments), None, depth)


class TermBuilder(lark.Transformer[lark.Token, Term]):
    def number(self, parts: list[Any]) -> Term:
        return make_term(float(parts[-1]), parts[0])

    def negative(self, parts: list[Any]) -> Term:
        sign, term = parts
        if isinstance(term.head, float):
            return make_term(-term.head, sign)
        return make_term("-", sign, [make_term(0.0, sign), term])

    def call(self, parts: list[Any]) -> Term:
        return make_term(parts[0].lower(), parts[0], parts[1:])

    def keyword(self, parts: list[Any]) -> Term:
        return parts[1]._replace(keyword=parts[0].lower())

    def sum(self, parts: list[Any]) -> Term:
        term = parts[0]
        for sign, operand in zip(parts[1::2], parts[2::2], strict=True):
            term = make_term(str(sign), sign, [term, operand])
        return term

    name = items = call
    product = sum


@functools.cache
def design_parser() -> lark.Lark:
    grammar = resources.files(__package__).joinpath("design.lark").read_text(encoding="utf-8")
    return lark.Lark(grammar, parser="lalr", transformer=TermBuilder())


def converted(node: Any, depth: int = 0, keyword: str | None = None) -> Term:
    kind: Any = type(node)
    parts: Any = ()
    if depth >= MAX_NESTING:
        raise SyntaxError
    if kind is ast.Name:
        head = node.id
    elif kind is ast.Constant and node.value is not ...:
        head = float(node.value)
    elif kind is ast.BinOp and type(node.op) in PYTHON_SIGNS:
        head, parts = PYTHON_SIGNS[type(node.op)], (node.left, node.right)
    elif kind is ast.List:
        head, parts = LIST, node.elts
    elif (
        kind is ast.Call and type(node.func) is ast.Name and node.col_offset == node.func.col_offset
    ):
        head, parts = node.func.id, node.args
    elif kind is ast.UnaryOp and type(node.op) is ast.USub:
        inner = converted(node.operand, depth + 1)
        if isinstance(inner.head, float):
            return Term(-inner.head, 1, 1, (), keyword)
        return Term("-", 1, 1, (Term(0.0, 1, 1), inner), keyword)
    else:
        raise SyntaxError
    arguments = [converted(part, depth + 1) for part in parts]
    for named in node.keywords if kind is ast.Call else ():
        if not named.arg:
            raise SyntaxError
        arguments.append(converted(named.value, depth + 1, named.arg))
    return Term(head, 1, 1, tuple(arguments), keyword)


def quick_term(text: str) -> Term | None:
    """Without lines and columns, and several times as fast: a study parses every design that it
    tries. Python only parses the text, and runs none of it. None leaves it to `parse_term`."""
    if len(text) > MAX_DESIGN_CHARACTERS or not PLAIN_TEXT.fullmatch(text):
        return None
    try:
        return converted(ast.parse(text, mode="eval").body)
    except (SyntaxError, ValueError, OverflowError, RecursionError, MemoryError):
        return None


def parse_term(text: str, source: object = None) -> Term:
    if len(text) > MAX_DESIGN_CHARACTERS:
        raise InputError(f"a design has at most {MAX_DESIGN_CHARACTERS:,} characters", source)
    declared = re.match(r"# heursmith design, format (\d{1,9})", text)
    if declared and int(declared[1]) > DESIGN_FORMAT:
        raise InputError(f"design format {declared[1]} needs a newer heursmith", source, 1)
    try:
        term: Any = design_parser().parse(text)
        return term
    except InputError as error:
        raise InputError(error.cause, source, error.line, error.column) from None
    except lark.UnexpectedInput as error:
        token = getattr(error, "token", None)
        if token is None:
            cause = f"unexpected character {quoted(text[error.pos_in_stream or 0])}"
        elif token.type == "NAME" and (
            before := re.search(r"(\w+)\s+$", text[: token.start_pos][-99:])
        ):
            joined = quoted(f"{before[1]}_{token}".lower())
            cause = f"two words stand in a row; put a comma between them, or join them as {joined}"
        elif token.type != "$END":
            cause = f"unexpected {quoted(str(token))}; look for a missing comma, bracket or value"
        elif text.count("(") + text.count("[") > text.count(")") + text.count("]"):
            cause = "the design ends with a bracket still open"
        else:
            cause = "the design is empty or unfinished"
        if token is None:
            cause += ". A design looks like ea(crossover=ox, mutation_rate=0.1)"
        raise InputError(cause, source, error.line, error.column) from None
