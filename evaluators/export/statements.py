"""A module's source as statements, each with the names that it defines and uses."""

import ast
import functools
import importlib
import importlib.util
import inspect
import re
import symtable
from collections import defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

from ...components.native.structs import Struct

EXTENSIONS = (
    "distance|state|delta|update|list_cost|segment|join|segment_cost|count|validator"
    "|row_cost|column_cost|count_cost|conflict|repair|details"
)


class Piece(NamedTuple):
    """A method or a field of a struct; or, with no `member`, all the rest of a statement."""

    member: str
    rows: range
    # Global names; and words that may name a member.
    uses: frozenset[str]
    mentions: frozenset[str]


class Statement(NamedTuple):
    text: str
    defines: frozenset[str]
    # The problems and moves to which it adds a function, and the functions that it overloads.
    extends: frozenset[str]
    pieces: tuple[Piece, ...]


class Source(NamedTuple):
    summary: str
    statements: list[Statement]
    # From a name to the module it comes from (None for `import x`) and its name there.
    imports: dict[str, list[tuple[str | None, str]]]


def names_read(table: symtable.SymbolTable) -> set[str]:
    names = {s.get_name() for s in table.get_symbols() if s.is_referenced() and s.is_global()}
    return names.union(*map(names_read, table.get_children()))


def read_piece(member: str, rows: range, text: str) -> Piece:
    words = (
        getattr(node, field, None)
        for node in ast.walk(ast.parse(text))
        for kind, field in ((ast.Attribute, "attr"), (ast.keyword, "arg"), (ast.Constant, "value"))
        if isinstance(node, kind)
    )
    uses = names_read(symtable.symtable(text, "<source>", "exec"))
    return Piece(member, rows, frozenset(uses), frozenset(w for w in words if isinstance(w, str)))


def rows_of(node: ast.stmt, lines: list[str]) -> range:
    """With its decorators, and the comment above it."""
    first = min(part.lineno for part in [node, *getattr(node, "decorator_list", [])]) - 1
    while first and lines[first - 1].startswith(" " * node.col_offset + "#"):
        first -= 1
    return range(first, node.end_lineno or 0)


def member_name(node: ast.stmt) -> str:
    """Empty for what a struct keeps in any case, such as a parameter or `__init__`."""
    if isinstance(node, ast.AnnAssign) and not node.value:
        return ast.unparse(node.target)
    return node.name if isinstance(node, ast.FunctionDef) and node.name[:2] != "__" else ""


def without_pieces(text: str, pieces: Collection[Piece]) -> str:
    if not pieces:
        return text
    rows = {row for piece in pieces for row in piece.rows}
    text = "\n".join(line for row, line in enumerate(text.split("\n")) if row not in rows)
    text = re.sub(r"\n{3,}", "\n\n", text).rstrip()
    return text + "\n    pass" * text.endswith(":")


def read_statement(node: ast.stmt, lines: list[str], structs: Collection[str]) -> Statement:
    lines = [lines[row] for row in rows_of(node, lines)]
    text, members = "\n".join(lines), []
    if isinstance(node, ast.ClassDef) and node.name in structs:
        alone: Any = ast.parse(text).body[0]
        for member in filter(member_name, alone.body):
            rows = rows_of(member, lines)
            wrapped = "\n".join(["class _:", *lines[rows.start : rows.stop]])
            members.append(read_piece(member_name(member), rows, wrapped))
    rest = read_piece("", range(0), without_pieces(text, members))
    table = symtable.symtable(text, "<source>", "exec")
    defines = frozenset(symbol.get_name() for symbol in table.get_symbols() if symbol.is_assigned())
    extends = frozenset(re.findall(r"(?m)^(?:@|\w+ = )?(\w+)\.(?:" + EXTENSIONS + r")\b", text))
    extends |= frozenset(re.findall(r"(?m)^@(?:\w+\.)*overload\((\w+)", text))
    return Statement(text, defines, extends, (rest, *members))


@functools.cache
def read_source(name: str) -> Source:
    module = importlib.import_module(name)
    structs = [k for k, v in vars(module).items() if isinstance(v, type) and issubclass(v, Struct)]
    return parse_source(inspect.getsource(module), module.__package__, structs)


def parse_source(text: str, package: str | None, structs: Collection[str] = ()) -> Source:
    tree = ast.parse(text)
    docstring = ast.get_docstring(tree)
    summary = " ".join((docstring or "").split("\n\n")[0].split())
    source = Source(summary, [], defaultdict(list))
    for node in tree.body[1 if docstring else 0 :]:
        if isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            origin = importlib.util.resolve_name(relative, package)
            for name, original in imported_names(node, origin):
                source.imports[name].append((origin, original))
        elif isinstance(node, ast.Import):
            for alias in node.names:
                source.imports[alias.asname or alias.name.split(".")[0]].append((None, alias.name))
        elif not (isinstance(node, ast.If) and "__name__" in ast.unparse(node.test)):
            source.statements.append(read_statement(node, text.split("\n"), structs))
    return source


def imported_names(node: ast.ImportFrom, origin: str) -> list[tuple[str, str]]:
    """Each name that it binds, with that in its origin."""
    if node.names[0].name != "*":
        return [(alias.asname or alias.name, alias.name) for alias in node.names]
    scope = vars(importlib.import_module(origin))
    return [(name, name) for name in scope.get("__all__", scope) if name[0] != "_"]


def with_stand_ins(source: Source, text: str) -> Source:
    """The definitions in this text take the place of their namesakes."""
    stand_ins = {statement.defines: statement for statement in parse_source(text, None).statements}
    return source._replace(statements=[stand_ins.get(s.defines, s) for s in source.statements])
