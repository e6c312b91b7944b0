"""The user's files in an exported package: the plugins, and their own modules that these import."""

import ast
import importlib
import importlib.util
import keyword
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from ...files.errors import InputError
from ...plugins.compiling.transcript import INTERFACE
from .bundle import is_ours, is_standard
from .gathering import LOOSE_MODULE, Gathering, Home
from .statements import imported_names

# The package's own modules, and names in them beside which those of the user's modules stand.
TAKEN = (
    "_runtime",
    "__init__",
    "__main__",
    "algorithm",
    "solve",
    "solve_instance",
    "budget",
    "size",
)


def is_main_guard(node: ast.AST) -> bool:
    return isinstance(node, ast.If) and ast.unparse(node.test) == "__name__ == '__main__'"


def imports_in(node: ast.AST) -> Iterator[ast.Import | ast.ImportFrom]:
    if isinstance(node, ast.Import | ast.ImportFrom):
        yield node
    for child in () if is_main_guard(node) else ast.iter_child_nodes(node):
        yield from imports_in(child)


def source_file(module: str) -> Path | None:
    try:
        spec = importlib.util.find_spec(module)
    except (ImportError, ValueError):
        return None
    return Path(spec.origin) if spec and spec.origin and spec.origin.endswith(".py") else None


class Guests:
    def __init__(self, gathering: Gathering) -> None:
        # By their paths in the package; and for each top-level module, its name there.
        self.files: dict[str, bytes] = {}
        self.homes: dict[str, str] = {}
        # What they import: of ours, of heursmith's public calls, and the libraries.
        self.roots: list[Home] = []
        self.calls: set[str] = set()
        self.libraries: set[str] = set()
        self.visited: set[str] = set()
        for module in gathering.users_modules:
            if module == LOOSE_MODULE:
                self.homes[module] = self.free_name(module)
                self.files[f"{self.homes[module]}.py"] = gathering.transcript.encode()
                self.follow(gathering.transcript.encode(), "")
            else:
                self.add(module, Path(sys.modules[module].__file__ or ""))

    def name_of(self, module: str) -> str:
        root, dot, rest = module.partition(".")
        return self.homes[root] + dot + rest

    def free_name(self, wanted: str) -> str:
        name = re.sub(r"\W", "_", wanted, flags=re.ASCII)
        taken = (*TAKEN, *map(str.lower, self.homes.values()))
        while name.lower() in taken or keyword.iskeyword(name) or not name.isidentifier():
            name = f"own_{name}"
        return name

    def add(self, module: str, file: Path) -> None:
        if module in self.visited:
            return
        self.visited.add(module)
        parent, is_package = module.rpartition(".")[0], file.name == "__init__.py"
        if parent and (above := source_file(parent)):
            self.add(parent, above)
        if (root := module.partition(".")[0]) not in self.homes:
            self.homes[root] = self.free_name(root if parent or is_package else file.stem)
        try:
            content = file.read_bytes()
        except OSError as error:
            raise InputError(f"cannot copy it: {error.strerror}", file) from None
        path = self.name_of(module).replace(".", "/") + "/__init__" * is_package + ".py"
        self.files[path] = content
        self.follow(content, module if is_package else parent)

    def follow(self, content: bytes, package: str) -> None:
        for node in imports_in(ast.parse(content)):
            if isinstance(node, ast.Import):
                for alias in node.names:
                    self.take(alias.name, None)
            elif package or not node.level:
                origin = importlib.util.resolve_name(
                    "." * node.level + (node.module or ""), package
                )
                self.take(origin, [original for _, original in imported_names(node, origin)])

    def take(self, module: str, names: list[str] | None) -> None:
        """Without `names`, it is imported whole."""
        if module == "heursmith":
            self.calls |= set(names or ()) - {"plugin"}
            if "plugin" in (names or ()):
                self.take(INTERFACE, None)
        elif is_ours(module):
            names = names or getattr(importlib.import_module(module), "__all__", [])
            self.roots += [(module, name) for name in names]
        elif not is_standard(module):
            root = module.partition(".")[0]
            found = {
                own: source_file(own) for own in (module, *(f"{module}.{n}" for n in names or ()))
            }
            own = {
                name: file
                for name, file in found.items()
                if file and (root in self.homes or "-packages" not in str(file))
            }
            for name, file in own.items():
                self.add(name, file)
            self.libraries |= set() if own else {root}
