"""Imports the user's files in an exported package, unchanged.

They name heursmith, and each other, as they did where they were written. For these files alone,
such an import leads into the package. An installed heursmith, or another export, is not touched.
"""

import builtins
import importlib
import sys
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any


class Host:
    def __init__(self, package: str, homes: dict[str, str]) -> None:
        """`homes` has, for each top-level name that the files may import, that in the package."""
        self.package, self.homes = package, homes
        self.prefixes = tuple(f"{package}.{home}." for home in homes.values())
        self.homes["heursmith"] = "_runtime"
        sys.meta_path.insert(0, self)

    def module(self, name: str) -> ModuleType:
        """By its name in the package."""
        return importlib.import_module(f"{self.package}.{name}")

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if f"{name}.".startswith(self.prefixes) else None
        if spec and spec.origin:
            spec.loader = GuestLoader(name, spec.origin, self)
        return spec

    def redirected_import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        root, dot, rest = name.partition(".")
        if level or root not in self.homes:
            return builtins.__import__(name, globals, locals, fromlist, level)
        whole = f"{self.package}.{self.homes[root]}{dot}{rest}"
        module = builtins.__import__(whole, globals, locals, fromlist)
        return module if fromlist else self.module(self.homes[root])


class GuestLoader(SourceFileLoader):
    def __init__(self, name: str, path: str, host: Host) -> None:
        super().__init__(name, path)
        self.host = host

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__builtins__"] = vars(builtins) | {"__import__": self.host.redirected_import}
        super().exec_module(module)
