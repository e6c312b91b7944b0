"""Loads the files that hold users' problems and components."""

import functools
import hashlib
import importlib.metadata
import importlib.util
import sys
import tempfile
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

import numba

from ..components.core.component import Component
from ..components.native.cache import cache_folder
from ..files.atomic import write_text
from ..files.errors import InputError
from ..files.text import FilePath, read_text
from ..problems.problem import PROBLEMS
from .compiling.transcript import transcript, unwritable
from .declaring.declaration import DECLARED, fault_in
from .declaring.definition import CustomProblem
from .declaring.operators import CustomOperator

ENTRY_POINTS = "heursmith.plugins"
# What has been loaded. A script's or a notebook's declarations belong to no plugin.
PLUGINS: list[ModuleType] = []
PLUGIN_PROBLEMS: dict[str, CustomProblem] = {}
PLUGIN_COMPONENTS: list[CustomOperator] = []


def load_plugin(source: FilePath | ModuleType) -> ModuleType:
    """Make the problems and components that a file or module declares known to this process.

    The file is run as Python code. Loading it again, unchanged, does nothing.
    """
    module = source if isinstance(source, ModuleType) else run_file(Path(source))
    if module in PLUGINS:
        return module
    declared = declared_in_module(module)
    # Without the compiler, its functions can still be checked and debugged in Python.
    for item in () if numba.config.DISABLE_JIT else declared:
        if isinstance(item, CustomProblem):
            item.compile_objective()
        else:
            item.check_whole()
            if not item.needs_instance and not (item.problem and item.problem.judged_for):
                item.compiled(item.problem and item.problem.assembly.hooks)
    for item in declared:
        take_in(item)
    PLUGINS.append(module)
    return module


def declared_in_module(module: ModuleType) -> list[Any]:
    """Nothing that it declares is passed over in silence."""
    values = list(vars(module).values())
    named = [item for item in values if isinstance(item, CustomProblem | CustomOperator)]
    made = [item for item in DECLARED if scope_of(item) is vars(module)]
    DECLARED[:] = [item for item in DECLARED if item not in named + made]
    for item in made:
        if item not in named:
            cause = f"{item.name} needs a function name of its own, at the top level of the file"
            raise fault_in(item.function, cause)
    for item in values:
        if (
            isinstance(item, type)
            and issubclass(item, Component)
            and item.__module__ == module.__name__
        ):
            cause = f"the class {item.__name__} cannot be loaded"
            raise InputError(f"{cause}; declare a function with heursmith.plugin", module.__file__)
    if not named:
        raise InputError("this declares no problem and no component", module.__file__)
    named = list(dict.fromkeys(named))
    kinds = [
        (getattr(item, "kind", ""), item.name, getattr(item, "problem", None)) for item in named
    ]
    encodings = {item.encoding for item in named if isinstance(item, CustomProblem)}
    for item, (kind, _, problem) in zip(named, kinds, strict=True):
        if kinds.count((kind, item.name, problem)) > 1:
            raise fault_in(item.function, f"{item.name!r} is declared twice")
        if kind not in ("", "value") and not problem and encodings and "order" not in encodings:
            warning = fault_in(item.function, f"without problem=, {item.name} serves only orders")
            print(f"warning: {warning}", file=sys.stderr)
    return named


def scope_of(item: Any) -> dict[str, Any]:
    return getattr(item.function, "py_func", item.function).__globals__


def take_in(item: CustomProblem | CustomOperator) -> None:
    """It replaces an earlier one of its name."""
    if isinstance(item, CustomOperator):
        same = (item.kind, item.name, item.problem)
        PLUGIN_COMPONENTS[:] = [c for c in PLUGIN_COMPONENTS if (c.kind, c.name, c.problem) != same]
        PLUGIN_COMPONENTS.append(item)
    elif item.name in PROBLEMS:
        raise fault_in(item.function, f"{item.name!r} is taken, or is not a lower-case name")
    else:
        PLUGIN_PROBLEMS[item.name] = item


def take_in_declared() -> None:
    while DECLARED:
        take_in(DECLARED.pop(0))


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
        DECLARED[:] = [item for item in DECLARED if scope_of(item) is not vars(module)]
        if isinstance(error, InputError) and error.line:
            raise
        lines = [
            frame.lineno
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename == str(path)
        ]
        raise InputError(
            str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}",
            path,
            lines[-1] if lines else getattr(error, "lineno", None),
        ) from None
    return module


def plugin_files() -> list[str]:
    return [str(Path(module.__file__ or "").resolve()) for module in PLUGINS]


def plugin_of(item: Any) -> ModuleType | None:
    return next((m for m in PLUGINS if any(value is item for value in vars(m).values())), None)


def plugin_sources(declarations: tuple[Any, ...]) -> list[str]:
    """What other machines must be sent to know these: all but installed plugins."""
    installed = {entry.module for entry in importlib.metadata.entry_points(group=ENTRY_POINTS)}
    modules = dict.fromkeys(filter(None, map(plugin_of, declarations)))
    loose = [item for item in declarations if not plugin_of(item)]
    texts = [read_text(m.__file__ or "") for m in modules if m.__name__ not in installed]
    return [*texts, transcript(loose)] if loose else texts


def transcribed(declarations: list[Any]) -> list[Any]:
    """What their transcript declares. It does not become known to this process."""
    scope, before = {"__name__": "transcript"}, list(DECLARED)
    try:
        exec(compile(transcript(declarations), "<transcript>", "exec"), scope)
        return DECLARED[len(before) :]
    except Exception as error:
        raise unwritable("its transcript", f"raises {type(error).__name__}: {error}") from None
    finally:
        DECLARED[:] = before


def load_plugin_source(text: str) -> None:
    """From a file that stays if it can, since compiled code is kept by its file's name."""
    name = f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.py"
    path = (cache_folder() or Path(tempfile.mkdtemp())) / "plugins" / name
    try:
        if not path.exists() or read_text(path) != text:
            write_text(path, text)
    except InputError:
        write_text(path := Path(tempfile.mkdtemp(), name), text)
    # A worker may have loaded it for an earlier study, and another of its name since.
    for item in declared_in_module(load_plugin(path)):
        take_in(item)
