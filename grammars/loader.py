"""From a file, a shipped name or a text to a linked grammar, with all that is wrong with it."""

import math
from collections.abc import Mapping
from pathlib import Path

from ..files.errors import InputError, quoted, suggestion
from ..files.text import FilePath, read_text
from .analysis import mark_recursion, reachable, settle_depths
from .coverage import shortest_trees
from .dialects import ForeignParser
from .grammar import DIALECTS, NATIVE, Finding, Grammar, Place, Reference, Rule
from .parser import Inclusion, parse_bnf
from .shipped import find_grammar, find_inclusion

MAX_GRAMMAR_BYTES = 1 << 20
MAX_INCLUSIONS = 50
MAX_DEPTH = 100
MOST_FINDINGS = 100


class Reading:
    """`grammar` is None if `findings` holds an error. `texts` has the files that were read."""

    def __init__(
        self,
        source: FilePath,
        dialect: str | None = None,
        constants: Mapping[str, int] | None = None,
    ) -> None:
        """A string that holds `::=`, or a line with `%include`, is the grammar itself."""
        if (dialect or NATIVE.name) not in DIALECTS:
            raise InputError(
                f"unknown dialect {quoted(str(dialect))}; {suggestion(str(dialect), DIALECTS)}"
            )
        self.dialect, self.constants = DIALECTS[dialect or NATIVE.name], constants or {}
        is_text = isinstance(source, str) and ("::=" in source or "%include " in source)
        path = None if is_text else find_grammar(source)
        text = read_text(path, MAX_GRAMMAR_BYTES) if path else str(source)
        self.source = str(path or "grammar")
        if len(text) > MAX_GRAMMAR_BYTES:
            raise InputError(f"a grammar has at most {MAX_GRAMMAR_BYTES:,} characters", self.source)
        self.findings: list[Finding] = []
        self.texts: list[tuple[str, str]] = []
        self.grammar = self.linked(self.gather(text, path, ()))

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]

    def report(self, place: Place, cause: str, severity: str = "error") -> None:
        self.findings.append(Finding(place, cause, severity))

    def gather(self, text: str, path: Path | None, above: tuple[Path, ...]) -> dict[str, Rule]:
        """A file's rules in order of first mention. Its own replace or extend those it includes."""
        source = str(path or "grammar")
        self.texts.append((source, text))
        above = (*above, path.resolve()) if path else above
        order: dict[str, None] = {}
        included: dict[str, Rule] = {}
        own: dict[str, Rule] = {}
        extensions: list[Rule] = []
        foreign = ForeignParser(
            text, source, self.dialect.name == "ponyge", self.constants, self.findings
        )
        for item in (
            parse_bnf(text, source, self.findings) if self.dialect is NATIVE else foreign.parse()
        ):
            if isinstance(item, Inclusion):
                more = self.include(item, path.parent if path else Path(), above)
                included |= more
                order |= dict.fromkeys(more)
            elif item.extends:
                extensions.append(item.rule)
            elif (first := own.setdefault(item.rule.name, item.rule)) is item.rule:
                order[first.name] = None
            else:
                remedy = (
                    "to add alternatives, write |=" if self.dialect is NATIVE else "join the two"
                )
                self.report(
                    item.rule.place,
                    f"<{first.name}> was already defined on line {first.place.line}; {remedy}",
                )
                first.productions += item.rule.productions
        rules = {name: own.get(name) or included[name] for name in order}
        for rule in extensions:
            if rule.name in rules:
                rules[rule.name].productions += rule.productions
            else:
                self.report(
                    rule.place,
                    f"there is no <{rule.name}> to extend; {self.nearest(rule.name, rules)}",
                )
        return rules

    def include(self, item: Inclusion, folder: Path, above: tuple[Path, ...]) -> dict[str, Rule]:
        try:
            path = find_inclusion(item.target, folder)
            if path.resolve() in above:
                raise InputError("it includes itself, by way of this line", path.name)
            if len(self.texts) > MAX_INCLUSIONS:
                raise InputError(f"a grammar has at most {MAX_INCLUSIONS} inclusions", path.name)
            text = read_text(path, MAX_GRAMMAR_BYTES - sum(len(text) for _, text in self.texts))
        except (InputError, ValueError, OSError) as error:
            self.report(item.place, f"cannot include {error}")
            return {}
        return self.gather(text, path, above)

    def nearest(self, name: str, rules: dict[str, Rule]) -> str:
        # Comparing names takes long, and nobody reads the hundredth hint.
        if len(self.findings) * len(rules) > 100 * MOST_FINDINGS:
            return "define it"
        return suggestion(f"<{name}>", (f"<{known}>" for known in rules))

    def linked(self, rules: dict[str, Rule]) -> Grammar | None:
        if not rules:
            if not self.findings:
                self.report(
                    Place(self.source, 1, 1),
                    "there are no rules; write one such as <name> ::= a | b",
                )
            return None
        for rule in rules.values():
            for production in rule.productions:
                for index, symbol in enumerate(production.symbols):
                    if isinstance(symbol, Reference):
                        if symbol.name not in rules:
                            self.report(
                                symbol.place,
                                (
                                    f"<{symbol.name}> is not defined;"
                                    f" {self.nearest(symbol.name, rules)}"
                                ),
                            )
                        production.symbols[index] = rules.get(symbol.name, "")
                production.rules = [s for s in production.symbols if isinstance(s, Rule)]
        start = next(iter(rules.values()))
        used = reachable(start)
        settle_depths(list(rules.values()))
        self.check_endings(list(rules.values()))
        for rule in set(rules.values()) - set(used):
            # What an inclusion brings may go unused: that is how a shipped grammar is narrowed.
            if rule.place.source == self.source:
                self.report(
                    rule.place,
                    f"<{rule.name}> cannot be reached from the first rule, <{start.name}>",
                    "warning",
                )
        if self.errors:
            return None
        mark_recursion(used)
        indents = self.dialect.name == "ponyge" and self.source.endswith(".pybnf")
        grammar = Grammar(
            start, used, "\n".join(text for _, text in self.texts), self.dialect, indents
        )
        try:
            shortest_trees(grammar)
        except InputError as error:
            self.report(Place(*error.args[1:]), error.cause)
            return None
        return grammar

    def check_endings(self, rules: list[Rule]) -> None:
        """Of the rules that never end, those on a cycle are to blame."""
        seen: dict[Rule, Rule] = {}
        for origin in rules:
            rule: Rule | None = origin
            while rule and math.isinf(rule.depth) and rule.productions and rule not in seen:
                seen[rule] = origin
                rule = next(
                    (used for used in rule.productions[0].rules if math.isinf(used.depth)), None
                )
            if rule and seen.get(rule) is origin:
                self.report(
                    rule.place,
                    (
                        f"<{rule.name}> never ends; give it an alternative that does"
                        " not lead back to it"
                    ),
                )
            if origin.depth == MAX_DEPTH + 1:
                self.report(
                    origin.place, f"<{origin.name}> is nested more than {MAX_DEPTH} rules deep"
                )

    def sorted_findings(self) -> list[Finding]:
        return sorted(
            set(self.findings), key=lambda f: (f.place.source != self.source, f.place, f.cause)
        )

    def sound_grammar(self) -> Grammar:
        """The grammar, or one error that tells of all."""
        errors = [finding for finding in self.sorted_findings() if finding.severity == "error"]
        if self.grammar and not errors:
            return self.grammar
        first, *others = errors[:MOST_FINDINGS]
        raise first.place.error(
            "\n".join([first.cause, *(str(f.place.error(f.cause)) for f in others)])
        )


def load_grammar(
    source: FilePath, dialect: str | None = None, constants: Mapping[str, int] | None = None
) -> Grammar:
    return Reading(source, dialect, constants).sound_grammar()
