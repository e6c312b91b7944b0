"""Parses R into trees. Nothing here or elsewhere hands that text to an interpreter."""

import functools
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import lark

from ...files.errors import InputError, quoted

MAX_FILE_BYTES, MAX_NESTING = 1 << 24, 200
CONSTANTS: dict[str, list[Any]] = {
    "TRUE": [True],
    "FALSE": [False],
    "NULL": [],
    "Inf": [float("inf")],
    **{name: [None] for name in ("NA", "NA_integer_", "NA_real_", "NA_character_", "NaN")},
}
ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
# A line that ends in one of these is not the end of its statement.
UNFINISHED = {
    "ASSIGN", "ASSIGN_RIGHT", "TILDE", "OR", "AND", "COMPARE", "NOT", "SIGN", "TIMES", "POWER",
    "SPECIAL", "MEMBER", "COLON", "_ELSE", "REPEAT",
}  # fmt: skip
HEADS = ("_IF", "_FUNCTION", "_LOOP")


class Node(NamedTuple):
    """`kind` is "value", "name", "call", "member", "index", "block", "branch", "function" or
    "loop". An operator is a call, whose `word` is its sign."""

    kind: str
    word: Any
    parts: tuple["Node", ...]
    source: str
    line: int

    def error(self, cause: str) -> InputError:
        return InputError(cause, self.source, self.line)

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()


class LineEnds(lark.lark.PostLex):
    """Drops the ends of lines that end no statement."""

    def process(self, stream: Iterator[lark.Token]) -> Iterator[lark.Token]:
        # Each open bracket, and whether a body must follow it.
        brackets: list[tuple[str, bool]] = []
        held, last, unfinished = None, "", False
        for token in stream:
            if token.type == "_END":
                if token == ";" or not (unfinished or (brackets and brackets[-1][0] != "{")):
                    held = token
                continue
            if held and token.type != "_ELSE":
                yield held
            held, unfinished = None, token.type in UNFINISHED
            if token in ("(", "[", "{"):
                brackets.append((str(token), last in HEADS))
            elif token in (")", "]", "}") and brackets:
                unfinished = brackets.pop()[1]
            last = token.type
            yield token


@functools.cache
def r_parser() -> lark.Lark:
    grammar = Path(__file__).with_name("r.lark").read_text(encoding="utf-8")
    return lark.Lark(
        grammar, parser="lalr", lexer="basic", postlex=LineEnds(), propagate_positions=True
    )


def parse_statements(text: str, source: object, first_line: int = 1) -> list[Node]:
    try:
        tree = r_parser().parse(text)
    except lark.UnexpectedInput as error:
        found = getattr(error, "token", None) or getattr(error, "char", "")
        cause = f"this is not R: {quoted(str(found))} is out of place"
        if found in ("", "\n"):
            cause = "this R expression is unfinished; check its brackets and operators"
        elif found in ('"', "'"):
            cause = "this quote is never closed"
        elif found in ("/", "\N{LEFT DOUBLE QUOTATION MARK}"):
            cause += "; put a path or other text in plain quotes"
        raise InputError(cause, source, first_line + max(error.line or 1, 1) - 1) from None
    return [node_of(own, str(source), first_line - 1, 0) for own in tree.children]


def parse_expression(text: str, source: object, line: int) -> Node:
    statements = parse_statements(text, source, line)
    if len(statements) != 1:
        raise InputError(f"expected one R expression, not {quoted(text)}", source, line)
    return statements[0]


def node_of(tree: Any, source: str, offset: int, depth: int) -> Node:
    kind, line = str(tree.data), offset + getattr(tree.meta, "line", 1)
    if depth > MAX_NESTING:
        raise InputError(f"an expression nests at most {MAX_NESTING} deep; split it", source, line)
    word = next((str(own) for own in tree.children if isinstance(own, lark.Token)), "")
    branches = [own for own in tree.children if isinstance(own, lark.Tree)]
    parts = tuple(node_of(own, source, offset, depth + 1) for own in branches)
    if kind == "number":
        digits = word.rstrip("L")
        number = float.fromhex(digits[:200]) if "x" in digits.lower() else float(digits)
        return Node("value", [number], (), source, line)
    if kind == "string":
        text = re.sub(r"(?s)\\(.)", lambda found: ESCAPES.get(found[1], found[1]), word[1:-1])
        return Node("value", [text], (), source, line)
    if kind == "name" and word in CONSTANTS:
        return Node("value", CONSTANTS[word], (), source, line)
    if kind == "member":
        name = str(tree.children[-1]).strip("`\"'")
        is_package = word.startswith(":")
        return Node("name" if is_package else kind, name, () if is_package else parts, source, line)
    if kind == "call":
        name = parts[0].word if parts[0].kind == "name" else "a computed function"
        return Node(kind, name, parts[1:], source, line)
    if kind in ("unary", "binary", "group"):
        return Node("call", word or "(", parts, source, line)
    return Node(kind, word.strip("`"), parts, source, line)
