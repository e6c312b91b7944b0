"""Gathers the source of some definitions, and of all that they use."""

import ast
import re
import sys
import textwrap
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from ...files.errors import InputError
from .statements import Piece, Source, Statement, read_source, without_pieces

# A module and a name in it, or None and a module that is imported whole.
Meaning = tuple[str | None, str]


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
    prefix. A struct keeps a method or a field only if some code that is kept mentions its name."""

    def __init__(
        self,
        roots: Iterable[tuple[str, str]],
        reserved: Iterable[str] = (),
        given: Mapping[str, Source] | None = None,
        idle: Mapping[str, Collection[str]] | None = None,
    ) -> None:
        """Each root is a module's name and a name in that module. `given` stand for modules. By
        module, `idle` has names that this solver never uses, and which may be None."""
        self.idle = idle or {}
        self.blanks: dict[str, set[str]] = defaultdict(set)
        self.mentioned = {""}
        self.waiting: dict[str, list[tuple[str, Piece]]] = defaultdict(list)
        self.given = given or {}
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
        if name in self.idle.get(module, ()):
            self.blanks[module].add(name)
            # In one module, the name stands for the real thing if other code keeps that.
            self.needs[module].update(str(own) for own, _ in source.imports.get(name, ()))
            return None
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
            for piece in statement.pieces:
                if piece.member in self.mentioned:
                    self.keep_piece(module, piece)
                else:
                    self.waiting[piece.member].append((module, piece))

    def keep_piece(self, module: str, piece: Piece) -> None:
        for name in sorted(piece.uses):
            self.keep_name(module, name)
        for word in sorted(piece.mentions):
            self.mentioned.add(word)
            for waiting in self.waiting.pop(word, ()):
                self.keep_piece(*waiting)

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
        return import_lines(
            (name, meaning)
            for name, meaning in self.owners.items()
            if meaning[0] != "" and meaning[0] not in self.kept
        )

    def libraries(self) -> set[str]:
        homes = (origin or name for origin, name in self.owners.values() if origin != "")
        return {h.split(".")[0] for h in homes if h not in self.kept and not is_standard(h)}

    def definitions(self, module: str, blanks: Collection[str], renames: dict[str, str]) -> str:
        """What is kept of a module, each block after its blank lines."""
        code, previous = "", ""
        if blanks:
            code += "\n\n# These serve other problems.\n"
            code += "\n".join(f"{name} = None" for name in sorted(blanks))
        for statement in filter(self.kept[module].__contains__, self.source(module).statements):
            unused = [piece for piece in statement.pieces if piece.member not in self.mentioned]
            text = renamed(without_pieces(statement.text, unused), renames)
            code += ("\n" if previous and "\n    " not in previous + text else "\n\n\n") + text
            previous = text
        return code

    def module_code(self, module: str) -> str:
        """As a section of the one module."""
        summary = self.source(module).summary
        title = textwrap.fill(summary, 100, initial_indent="# ---- ", subsequent_indent="# ")
        users = {own for own in self.kept if not is_ours(own)}
        blanks = self.blanks[module] - {k for k, v in self.owners.items() if v[0] not in users}
        return (title + self.definitions(module, blanks, self.renames[module])).lstrip()

    def module_file(self, module: str, package: str) -> str:
        """As a file of its own, in `package`."""
        source = self.source(module)
        imports = import_lines(
            (name, (origin and relative_name(origin, package), original))
            for name in self.meanings[module]
            for origin, original in source.imports.get(name, ())
        )
        summary = textwrap.fill(f'"""{source.summary}"""', 100) * bool(source.summary)
        heading = "\n\n".join(filter(None, [summary, imports]))
        return (heading + self.definitions(module, self.blanks[module], {})).lstrip() + "\n"

    def parts(self, groups: Iterable[Iterable[str]]) -> list[str]:
        """The code of each group of modules, each after those that it needs and that no earlier
        group holds."""
        placed: set[str] = set()

        def blocks(module: str) -> list[str]:
            if module in placed or module not in self.kept:
                return []
            placed.add(module)
            before = [block for needed in sorted(self.needs[module]) for block in blocks(needed)]
            is_empty = not (self.kept[module] or self.blanks[module])
            return before if is_empty else [*before, self.module_code(module)]

        return ["\n\n\n".join(b for module in group for b in blocks(module)) for group in groups]


def is_standard(module: str) -> bool:
    return module.split()[0].split(".")[0] in sys.stdlib_module_names


def relative_name(module: str, package: str) -> str:
    """How a file in `package` names a module, if that is one of ours."""
    if not is_ours(module):
        return module
    there, here = module.split("."), package.split(".")
    shared = max(count for count in range(len(here) + 1) if there[:count] == here[:count])
    return "." * (1 + len(here) - shared) + ".".join(there[shared:])


def import_lines(meanings: Iterable[tuple[str, Meaning]]) -> str:
    """The standard library, other libraries and relative imports, in three blocks."""
    wanted: dict[str | None, list[str]] = defaultdict(list)
    for name, (origin, original) in sorted(set(meanings), key=str):
        is_same = original.split(".")[0] == name
        wanted[origin].append(original if is_same else f"{original} as {name}")
    groups: tuple[list[str], ...] = ([], [], [])
    for name in sorted(wanted.pop(None, [])):
        groups[not is_standard(name)].append(f"import {name}")
    for module in sorted(map(str, wanted)):
        line = f"from {module} import {', '.join(wanted[module])}"
        if len(line) > 100:
            names = "".join(f"    {name},\n" for name in wanted[module])
            line = f"from {module} import (\n{names})"
        groups[2 if module[0] == "." else not is_standard(module)].append(line)
    return "\n\n".join("\n".join(group) for group in groups if group)
