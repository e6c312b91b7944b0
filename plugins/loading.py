"""Loads the files that hold users' problems and components."""

import functools
import hashlib
import importlib.metadata
import importlib.util
import re
import sys
import tempfile
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

from ..components.component import Component
from ..components.native.binding import COMPILE_ERRORS
from ..components.native.cache import cache_folder
from ..components.registry import Registry, general_components
from ..files.atomic import write_text
from ..files.errors import InputError
from ..files.text import FilePath, read_text
from ..problems.problem import PROBLEMS, Problem
from .definition import CustomInstance, CustomProblem
from .operators import CustomValue

ENTRY_POINTS = "heursmith.plugins"
# What has been loaded.
PLUGINS: list[ModuleType] = []
PLUGIN_PROBLEMS: dict[str, Problem] = {}
PLUGIN_COMPONENTS: list[type[Component]] = []


def load_plugin(source: FilePath | ModuleType) -> ModuleType:
    """Make the problems and components that a file or module declares known to this process.

    The file is run as Python code. Loading it again, unchanged, does nothing.
    """
    module = source if isinstance(source, ModuleType) else run_file(Path(source))
    if module in PLUGINS:
        return module
    declared = list(vars(module).values())
    own = [item for item in declared if isinstance(item, CustomProblem)]
    components = [
        c
        for c in declared
        if isinstance(c, type) and issubclass(c, Component) and hasattr(c, "own") and c.name
    ]
    if not own and not components:
        raise InputError("this declares no problem and no component", module.__file__)
    for item in own:
        if item.name in PROBLEMS or not re.fullmatch(r"[a-z][a-z0-9_-]*", item.name):
            raise InputError(
                f"{item.name!r} is taken, or is not a lower-case name", module.__file__
            )
        compile_now(item.struct, "objective")
    for component in components:
        compile_now(component, "own")
    PLUGINS.append(module)
    PLUGIN_PROBLEMS.update({item.name: wrapped(item) for item in own})
    PLUGIN_COMPONENTS.extend(components)
    return module


@functools.cache
def load_installed_plugins() -> None:
    for entry in importlib.metadata.entry_points(group=ENTRY_POINTS):
        try:
            load_plugin(entry.load())
        except Exception as error:
            print(f"warning: the plugin {entry.name} did not load: {error}", file=sys.stderr)


def run_file(path: Path) -> ModuleType:
    name = (
        "plugin_"
        + hashlib.sha256(read_text(path, 1 << 24).encode(errors="replace")).hexdigest()[:16]
    )
    if name in sys.modules:
        return sys.modules[name]
    path = path.resolve()
    spec = importlib.util.spec_from_file_location(name, path)
    if not spec or not spec.loader:
        raise InputError("a plugin is a .py file", path)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        # Not by the loader, whose bytecode cache misses an edit within the same second.
        exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    except Exception as error:
        del sys.modules[name]
        if isinstance(error, InputError) and error.line:
            raise
        lines = [
            frame.lineno
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename == str(path)
        ]
        raise InputError(
            f"{type(error).__name__}: {error}",
            path,
            lines[-1] if lines else getattr(error, "lineno", None),
        ) from None
    return module


def compile_now(struct: Any, name: str) -> None:
    """So that a mistake is one line now, and not pages of numba's in the middle of a study."""
    code = struct._methods[name].compiled.py_func.__code__
    if "random" in code.co_names:
        cause = f"{code.co_name} may not use a global random generator, or runs would not repeat"
        raise InputError(
            f"{cause}; use random_below(me, n) and random_share(me)",
            code.co_filename,
            code.co_firstlineno,
        )
    try:
        struct._methods[name].address(name)
    except (*COMPILE_ERRORS, TypeError) as error:
        text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
        line = re.search(rf'{re.escape(Path(code.co_filename).name)}", line (\d+)', text)
        causes = (
            part.strip()
            for part in text.split("\n")
            if part.strip() and not part.startswith("Failed in")
        )
        cause = f"numba cannot compile {code.co_name}: {next(causes, '')[:200]}"
        raise InputError(
            cause, code.co_filename, int(line[1]) if line else code.co_firstlineno
        ) from None


def serves(component: Any, problem: Problem) -> bool:
    if issubclass(component, CustomValue):
        return True
    ordered = any(known.name == "ox" for known in problem.registry)
    return ordered and (component.problem is None or component.problem.name == problem.name)


def wrapped(custom: CustomProblem) -> Problem:
    make = custom.options["generate"]

    def generate(kind: str, size: int, seed: int, machines: int | None) -> CustomInstance:
        if make is None:
            raise InputError(f"{custom.name} has no generator, so instances must be given")
        return custom.load(make(size, seed), f"random{size}-{seed}")

    def unsupported(*_: Any) -> Any:
        raise InputError(f"{custom.name} is a plugin's problem, which writes no instances")

    return Problem(
        specification=custom.specification,
        registry=Registry(general_components("vectors" if custom.keyed else "permutation")),
        kinds=("random",),
        generate=generate,
        usual_size=50,
        instance_text=unsupported,
        suffixes=(),
        baselines=tuple(custom.options["designs"]) or ("default",),
        shipped_as="random-keys" if custom.keyed else "permutation",
        own_designs=custom.options["designs"],
    )


def plugin_files() -> list[str]:
    return [str(Path(module.__file__ or "").resolve()) for module in PLUGINS]


def plugin_sources() -> list[str]:
    """Of the plugins that are not installed, and so must be sent to other machines."""
    installed = {entry.module for entry in importlib.metadata.entry_points(group=ENTRY_POINTS)}
    return [
        read_text(module.__file__ or "") for module in PLUGINS if module.__name__ not in installed
    ]


def load_plugin_source(text: str) -> None:
    """numba needs a file, and its cache one that stays."""
    path = (
        (cache_folder() or Path(tempfile.mkdtemp()))
        / "plugins"
        / f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.py"
    )
    if not path.exists():
        write_text(path, text)
    load_plugin(path)
