"""Gathers the source of some definitions, and of all that they use, into one module's text."""

import ast
import functools
import importlib
import importlib.util
import inspect
import symtable
import sys
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple


class Statement(NamedTuple):
    """A top-level statement: its text, and the global names that it defines and uses."""

    text: str
    defines: frozenset[str]
    uses: frozenset[str]


class Source(NamedTuple):
    summary: str
    statements: list[Statement]
    # From a name to the module it comes from (None for `import x`) and its name there.
    imports: dict[str, list[tuple[str | None, str]]]


def global_names(table: symtable.SymbolTable) -> set[str]:
    names = {s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global()}
    return names.union(*map(global_names, table.get_children()))


def read_statement(node: ast.stmt, lines: list[str]) -> Statement:
    first = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])]) - 1
    while first and lines[first - 1].startswith("#"):
        first -= 1
    text = "\n".join(lines[first : node.end_lineno])
    table = symtable.symtable(text, "<source>", "exec")
    defines = frozenset(symbol.get_name() for symbol in table.get_symbols() if symbol.is_assigned())
    return Statement(text, defines, frozenset(global_names(table)))


@functools.cache
def read_source(name: str) -> Source:
    module = importlib.import_module(name)
    text = inspect.getsource(module)
    tree = ast.parse(text)
    docstring = ast.get_docstring(tree)
    source = Source((docstring or "").split("\n")[0], [], defaultdict(list))
    for node in tree.body[1 if docstring else 0 :]:
        if isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            origin = importlib.util.resolve_name(relative, module.__package__)
            for alias in node.names:
                source.imports[alias.asname or alias.name].append((origin, alias.name))
        elif isinstance(node, ast.Import):
            for alias in node.names:
                source.imports[alias.asname or alias.name.split(".")[0]].append((None, alias.name))
        else:
            source.statements.append(read_statement(node, text.split("\n")))
    return source


class Bundle:
    def __init__(self, roots: Iterable[tuple[str, str]]) -> None:
        """Each root is a module's name and a name in that module."""
        self.kept: dict[str, set[Statement]] = {}
        self.needs: dict[str, set[str]] = defaultdict(set)
        self.foreign: dict[str | None, set[str]] = defaultdict(set)
        self.owners: dict[str, str] = {}
        for module, name in roots:
            self.keep_name(module, name)

    def keep_name(self, module: str, name: str) -> None:
        source = read_source(module)
        if module not in self.kept:
            self.kept[module] = set()
            # A statement that defines nothing is there for its effect.
            for statement in source.statements:
                if not statement.defines:
                    self.keep(module, statement)
        for origin, original in source.imports.get(name, []):
            if origin and origin.split(".")[0] == "heursmith":
                self.needs[module].add(origin)
                self.keep_name(origin, original)
            else:
                self.claim(name, f"{origin or ''}.{original.split('.')[0]}")
                plain = original.split(".")[0] == name
                self.foreign[origin].add(original if plain else f"{original} as {name}")
        for statement in source.statements:
            if name in statement.defines:
                self.keep(module, statement)

    def keep(self, module: str, statement: Statement) -> None:
        if statement not in self.kept[module]:
            self.kept[module].add(statement)
            for name in statement.defines:
                self.claim(name, module)
            for name in sorted(statement.uses):
                self.keep_name(module, name)

    def claim(self, name: str, owner: str) -> None:
        if self.owners.setdefault(name, owner) != owner:
            raise NameError(f"{name} means one thing in {owner} and another in {self.owners[name]}")

    def imports(self) -> str:
        groups: tuple[list[str], list[str]] = ([], [])
        for name in sorted(self.foreign[None]):
            groups[not is_standard(name)].append(f"import {name}")
        for origin in sorted(filter(None, self.foreign)):
            names = ", ".join(sorted(self.foreign[origin]))
            groups[not is_standard(origin)].append(f"from {origin} import {names}")
        return "\n\n".join("\n".join(group) for group in groups)

    def code(self) -> str:
        """The statements, each module's after those of the modules it needs."""
        blocks: dict[str, str] = {}

        def add(module: str) -> None:
            if module in blocks:
                return
            for needed in sorted(self.needs[module]):
                add(needed)
            source = read_source(module)
            blocks[module] = f"# ---- {source.summary}"
            previous = ""
            for statement in source.statements:
                if statement in self.kept[module]:
                    short = previous and "\n    " not in previous + statement.text
                    blocks[module] += ("\n" if short else "\n\n\n") + statement.text
                    previous = statement.text

        for module in self.kept:
            add(module)
        return "\n\n\n".join(blocks.values())


def is_standard(module: str) -> bool:
    return module.split()[0].split(".")[0] in sys.stdlib_module_names
