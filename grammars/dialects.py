"""Parses the grammars of PonyGE2 and GRAPE, as those tools read them."""

import bisect
import codecs
import contextlib
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from .grammar import Finding, Place, Production, Reference, Rule
from .parser import Definition, Inclusion, Symbol, joined_texts
from .ranges import MAX_RANGE_VALUES
from .scales import LinearScale

PONYGE_NAME = r"<([^\s<>]{1,200})>"
GRAPE_NAME = r"<(\w{1,200})>"
# An apostrophe with no partner on its line is ordinary text.
PONYGE_TOKEN = re.compile(
    rf"""(?P<quoted>"[^"\n]*"|'[^'\n]*')|(?P<comment>\#[^\n]*)|(?P<header>{PONYGE_NAME}\s*::=)"""
    rf"|(?P<name>{PONYGE_NAME})|(?P<bar>\|)|(?P<space>\s+)|(?P<text>[^\s\"'#<|]+|.)"
)
GRAPE_TOKEN = re.compile(
    rf"(?P<header>{GRAPE_NAME}\s*::=)|(?P<name>{GRAPE_NAME})|(?P<bar>\|)|(?P<space>\s+)|(?P<text>[^\s<|]+|.)"
)
ESCAPE = re.compile(
    r"""\\([\\'"abfnrtv]|[0-7]{1,3}|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8})"""
)
MOST_LISTED_VALUES = 100_000

Token = re.Match[str]


class ForeignParser:
    def __init__(
        self,
        text: str,
        source: str,
        ponyge: bool,
        constants: Mapping[str, int],
        findings: list[Finding],
    ) -> None:
        self.text, self.source, self.ponyge = text, source, ponyge
        self.constants, self.findings = constants, findings
        self.line_starts = [0, *(match.end() for match in re.finditer("\n", text))]
        self.listed = 0

    def place(self, token: Token) -> Place:
        line = bisect.bisect_right(self.line_starts, token.start())
        return Place(self.source, line, token.start() - self.line_starts[line - 1] + 1)

    def parse(self) -> list[Definition | Inclusion]:
        rules: list[list[list[Token]]] = []
        # GRAPE has no comments, but a line of one above the first rule is surely no rule.
        begin = len(re.match(r"(?:\s+|#.*)*+", self.text)[0])  # type: ignore[index]
        for token in (PONYGE_TOKEN if self.ponyge else GRAPE_TOKEN).finditer(self.text, begin):
            if token.lastgroup == "header":
                rules.append([[token]])
            elif rules and token.lastgroup == "bar":
                rules[-1].append([token])
            elif rules:
                rules[-1][-1].append(token)
        return [Definition(self.rule(groups), False) for groups in rules]

    def rule(self, groups: list[list[Token]]) -> Rule:
        header = groups[0][0]
        rule = Rule(header[0][1 : header[0].index(">")], self.place(header))
        for opener, *tokens in groups:
            for body in self.alternatives(tokens):
                ranged = self.ponyge and re.fullmatch(r"GE_RANGE:(\w+)", body[0][0])
                if ranged:
                    self.add_range(rule, ranged[1], self.place(body[0]), len(groups) == 1)
                else:
                    rule.productions.append(
                        Production(self.symbols(body), self.place((body or [opener])[0]))
                    )
        if not rule.choices:
            self.findings.append(Finding(rule.place, f"<{rule.name}> has no alternative"))
        return rule

    def alternatives(self, tokens: list[Token]) -> Iterator[list[Token]]:
        """Trimmed. In PonyGE2 a comment ends an alternative, and a blank one does not count."""
        bodies: list[list[Token]] = [[]]
        for token in tokens:
            if token.lastgroup == "comment":
                bodies.append([])
            elif bodies[-1] or token.lastgroup != "space":
                bodies[-1].append(token)
        for body in bodies:
            if body or not self.ponyge:
                yield body[:-1] if body and body[-1].lastgroup == "space" else body

    def symbols(self, body: list[Token]) -> list[Symbol]:
        symbols: list[Symbol] = []
        for token in body:
            text = token[0][1:-1] if token.lastgroup in ("quoted", "name") else token[0]
            if token.lastgroup == "name":
                symbols.append(Reference(text, self.place(token)))
                continue
            if token.lastgroup == "space":
                text = re.sub(r"\n[^\S\n]+", "\n", text) if self.ponyge else " "
            elif self.ponyge:
                text = ESCAPE.sub(unescaped, text)
            symbols.append(text)
        return joined_texts(symbols)

    def add_range(self, rule: Rule, word: str, place: Place, alone: bool) -> None:
        count = int(word[:30]) if word.isdecimal() else self.constants.get(word)
        most = MAX_RANGE_VALUES if alone else MOST_LISTED_VALUES - self.listed
        if count is None:
            self.findings.append(
                Finding(place, f"GE_RANGE needs a value for {word}; define one, as {word}=5")
            )
        elif not 1 <= count <= most:
            self.findings.append(Finding(place, f"GE_RANGE here takes 1 to {most:,} values"))
            count = None
        if alone:
            rule.numbers, rule.depth = LinearScale(Decimal(0), Decimal(1), count or 1), 0
        else:
            self.listed += count or 1
            rule.productions += [Production([str(value)], place) for value in range(count or 1)]


def unescaped(match: re.Match[str]) -> str:
    with contextlib.suppress(UnicodeDecodeError):
        return codecs.decode(match[0], "unicode_escape")
    return match[0]


def indented(text: str) -> str:
    """PonyGE2's layout for Python: `{:` indents and `:}` dedents, each on a new line."""
    lines, level = [], 0
    for piece in re.split(r"(\{:|:\})", text):
        level += (piece == "{:") - (piece == ":}")
        if piece not in ("{:", ":}"):
            first, *others = piece.split("\n")
            lines += ["  " * level + first, *others]
    return "\n".join(line for line in lines if line.strip())
