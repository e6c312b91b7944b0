"""Gathers the source of some definitions, and of all that they use, into one module's text."""

import ast
import functools
import importlib
import importlib.util
import inspect
import re
import symtable
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...files.errors import InputError

# A module and a name in it, or None and a module that is imported whole.
Meaning = tuple[str | None, str]
EXTENSIONS = "distance|state|delta|update|list_cost|segment|join|segment_cost|count|validator"


class Statement(NamedTuple):
    """A top-level statement: its text, and the global names that it defines and uses."""

    text: str
    defines: frozenset[str]
    uses: frozenset[str]
    # The problems and moves to which it adds a function, and the functions that it overloads.
    extends: frozenset[str]


class Source(NamedTuple):
    summary: str
    statements: list[Statement]
    # From a name to the module it comes from (None for `import x`) and its name there.
    imports: dict[str, list[tuple[str | None, str]]]


def names_read(table: symtable.SymbolTable) -> set[str]:
    names = {s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global()}
    return names.union(*map(names_read, table.get_children()))


def read_statement(node: ast.stmt, lines: list[str]) -> Statement:
    first = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])]) - 1
    while first and lines[first - 1].startswith("#"):
        first -= 1
    text = "\n".join(lines[first : node.end_lineno])
    table = symtable.symtable(text, "<source>", "exec")
    defines = frozenset(symbol.get_name() for symbol in table.get_symbols() if symbol.is_assigned())
    extends = frozenset(re.findall(r"(?m)^(?:@|\w+ = )?(\w+)\.(?:" + EXTENSIONS + r")\b", text))
    extends |= frozenset(re.findall(r"(?m)^@(?:\w+\.)*overload\((\w+)", text))
    return Statement(text, defines, frozenset(names_read(table)), extends)


@functools.cache
def read_source(name: str) -> Source:
    module = importlib.import_module(name)
    return parse_source(inspect.getsource(module), module.__package__)


def parse_source(text: str, package: str | None) -> Source:
    tree = ast.parse(text)
    docstring = ast.get_docstring(tree)
    source = Source((docstring or "").split("\n")[0], [], defaultdict(list))
    for node in tree.body[1 if docstring else 0 :]:
        if isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            origin = importlib.util.resolve_name(relative, package)
            for alias in node.names:
                source.imports[alias.asname or alias.name].append((origin, alias.name))
        elif isinstance(node, ast.Import):
            for alias in node.names:
                source.imports[alias.asname or alias.name.split(".")[0]].append((None, alias.name))
        elif not (isinstance(node, ast.If) and "__name__" in ast.unparse(node.test)):
            source.statements.append(read_statement(node, text.split("\n")))
    return source


def is_ours(module: str) -> bool:
    return module.split(".")[0] == "heursmith"


def renamed(text: str, names: dict[str, str]) -> str:
    """Variables, arguments and definitions change their names; attributes and class fields do
    not."""
    if not names:
        return text
    tree, lines = ast.parse(text), [line.encode() for line in text.split("\n")]
    members = {
        id(getattr(m, "target", m))
        for c in ast.walk(tree)
        if isinstance(c, ast.ClassDef)
        for m in c.body
    }
    places = []
    for node in ast.walk(tree):
        if (
            isinstance(node, ast.Name | ast.arg | ast.FunctionDef | ast.ClassDef)
            and id(node) not in members
        ):
            name = (
                getattr(node, "id", None) or getattr(node, "arg", None) or getattr(node, "name", "")
            )
            keyword = re.match(rb"(def|class)\s+|", lines[node.lineno - 1][node.col_offset :])
            if name in names and keyword:
                places.append((node.lineno - 1, node.col_offset + keyword.end(), name))
    for row, column, name in sorted(places, reverse=True):
        lines[row] = (
            lines[row][:column] + names[name].encode() + lines[row][column + len(name.encode()) :]
        )
    return b"\n".join(lines).decode()


class Bundle:
    """Our own names are unique, and stay. A plugin's name that clashes with another gets a
    prefix."""

    def __init__(
        self,
        roots: Iterable[tuple[str, str]],
        reserved: Iterable[str] = (),
        texts: Mapping[str, str] | None = None,
    ) -> None:
        """Each root is a module's name and a name in that module. `texts` stand for modules."""
        self.given = {name: parse_source(text, None) for name, text in (texts or {}).items()}
        self.kept: dict[str, set[Statement]] = {}
        self.needs: dict[str, set[str]] = defaultdict(set)
        # By module, what each name in use stands for: a module of ours or the plugin's, or an
        # import.
        self.meanings: dict[str, dict[str, Meaning]] = defaultdict(dict)
        for module, name in roots:
            self.keep_name(module, name)
        self.owners: dict[str, Meaning] = {name: ("", name) for name in reserved}
        self.renames: dict[str, dict[str, str]] = defaultdict(dict)
        for module in sorted(self.meanings, key=lambda module: not is_ours(module)):
            for name, meaning in self.meanings[module].items():
                self.claim(module, name, meaning)

    def source(self, module: str) -> Source:
        return self.given.get(module) or read_source(module)

    def keep_name(self, module: str, name: str) -> Meaning | None:
        source, meanings = self.source(module), self.meanings[module]
        if module not in self.kept:
            self.kept[module] = set()
            # A statement that defines nothing is there for its effect.
            for statement in source.statements:
                if not statement.defines:
                    self.keep(module, statement)
        for origin, original in source.imports.get(name, []):
            if origin and is_ours(origin) and origin != "heursmith":
                self.needs[module].add(origin)
                meanings[name] = self.keep_name(origin, original) or (origin, original)
            elif is_ours(origin or original):
                cause = (
                    f"an exported solver has no {name}; import what you need from"
                    " heursmith.plugin, by name"
                )
                raise InputError(cause, getattr(sys.modules.get(module), "__file__", None))
            else:
                meanings[name] = (origin, original)
        for statement in source.statements:
            if name in statement.defines | statement.extends:
                self.keep(module, statement)
        return meanings.get(name)

    def keep(self, module: str, statement: Statement) -> None:
        if statement not in self.kept[module]:
            self.kept[module].add(statement)
            self.meanings[module].update(
                {name: (module, name) for name in sorted(statement.defines)}
            )
            for name in sorted(statement.uses):
                self.keep_name(module, name)

    def claim(self, module: str, name: str, meaning: Meaning) -> None:
        origin, original = meaning
        # What is imported from a bundled module goes by its name there.
        chosen = original if origin in self.kept and origin != module else name
        while self.owners.setdefault(chosen, meaning) != meaning:
            if is_ours(module):
                raise NameError(
                    f"{name} means one thing in {module} and another in {self.owners[name][0]}"
                )
            chosen = f"own_{chosen}"
        if chosen != name:
            self.renames[module][name] = chosen

    def name_of(self, module: str, name: str) -> str:
        return self.renames[module].get(name, name)

    def imports(self) -> str:
        wanted: dict[str | None, list[str]] = defaultdict(list)
        for name, (origin, original) in sorted(self.owners.items()):
            if origin != "" and origin not in self.kept:
                wanted[origin].append(
                    original if original.split(".")[0] == name else f"{original} as {name}"
                )
        groups: tuple[list[str], list[str]] = ([], [])
        for name in sorted(wanted.pop(None, [])):
            groups[not is_standard(name)].append(f"import {name}")
        for module in sorted(map(str, wanted)):
            groups[not is_standard(module)].append(
                f"from {module} import {', '.join(wanted[module])}"
            )
        return "\n\n".join("\n".join(group) for group in groups)

    def code(self) -> str:
        """The statements, each module's after those of the modules it needs."""
        blocks: dict[str, str] = {}

        def add(module: str) -> None:
            if module in blocks:
                return
            for needed in sorted(self.needs[module]):
                add(needed)
            source = self.source(module)
            blocks[module] = f"# ---- {source.summary}" if self.kept[module] else ""
            previous = ""
            for statement in source.statements:
                if statement in self.kept[module]:
                    short = previous and "\n    " not in previous + statement.text
                    blocks[module] += ("\n" if short else "\n\n\n") + renamed(
                        statement.text, self.renames[module]
                    )
                    previous = statement.text

        for module in self.kept:
            add(module)
        return "\n\n\n".join(filter(None, blocks.values()))


def is_standard(module: str) -> bool:
    return module.split()[0].split(".")[0] in sys.stdlib_module_names
