"""Finds the code that a solver needs, whether it becomes one file or a package."""

import functools
import json
import sys
from collections.abc import Sequence
from importlib.metadata import packages_distributions, version
from pathlib import Path
from types import ModuleType
from typing import Any

from ...components.search.templates.by_budget import is_short_run
from ...components.search.templates.search import Search
from ...files import foreign
from ...plugins.compiling.transcript import transcript
from ...plugins.declaring import decorator, definition, sheets, simulations
from ...plugins.loading import plugin_of
from ...problems.problem import Problem
from ...problems.specification import Specification
from ..language.design import Design
from ..language.places import formulas_in
from ..running.results import Result
from ..running.runtime import Budget, checked_budget
from ..running.solving import Wishes, solve_instance
from .bundle import Bundle, is_ours
from .idle import idle_names
from .script import run_script
from .statements import parse_source, read_source, with_stand_ins

# A module's name, and a name in that module.
Home = tuple[str, str]
# Stands for the script or the notebook of declarations that belong to no plugin.
LOOSE_MODULE = "declared"
# What the template of `solve` names.
CALLS = (Budget, Result, Wishes, checked_budget, solve_instance)
# A solver for one problem does not carry what recognises the files of the others.
NO_HINTS = """
def looks_like(text):
    return None

def with_hint(error, text, expected):
    return error
"""
NO_TABLES = """
def tables_in(source):
    raise InputError("this solver reads no tables; give the data's fields as a dict of arrays")
"""
# An operator for a shipped problem only asks whether it was given one of these.
NO_PROBLEMS = """
class CustomProblem:
    pass
"""
# These are imported only when a table is read.
LAZY_LIBRARIES = ("openpyxl", "pandas")


def filled(template: str, /, **values: Any) -> str:
    path = Path(__file__).parent / "templates" / f"{template}.txt"
    return path.read_text(encoding="utf-8").format(**values)


def home_of(item: Any) -> Home:
    """Where a definition, or a user's declaration, is found."""
    item = getattr(item, "declared", item)
    if not hasattr(item, "functions"):
        return item.__module__, item.__name__
    if module := plugin_of(item):
        return module.__name__, next(name for name, value in vars(module).items() if value is item)
    return LOOSE_MODULE, item.function.__name__


def specification_home(problem: Problem) -> Home:
    """Of a shipped problem's specification, or of a user's problem."""
    if problem.shipped_as:
        return home_of(problem.declarations[0])
    module = sys.modules[problem.specification.solution.__module__]
    return module.__name__, next(k for k, v in vars(module).items() if v is problem.specification)


def array_specification(problem: Problem) -> tuple[str, list[Any]]:
    """Python for a shipped problem's specification without its files, and all that this names."""
    whole, reader = problem.specification, getattr(problem.from_arrays, "func", problem.from_arrays)
    named: list[Any] = [reader, whole.model, whole.solution, whole.restore, whole.validate]
    names = [item.__name__ for item in named]
    for key, value in getattr(problem.from_arrays, "keywords", {}).items():
        names[0] = f"lambda source: {names[0]}(source, {key}={value!r})"
    arguments = "".join(f"    {text},\n" for text in (json.dumps(whole.name), *names, "{}"))
    return f"Specification(\n{arguments})", [*named, Specification]


@functools.cache
def distributions_of(library: str) -> dict[str, str]:
    """With their versions as they are installed here, where the design was run."""
    known = library in ("numba", "numpy", "llvmlite", *LAZY_LIBRARIES)
    names = [library] if known else packages_distributions().get(library, [])
    return {name: version(name) for name in names}


def lazy_libraries(code: str) -> set[str]:
    return {name for name in LAZY_LIBRARIES if f"import {name}" in code}


class Gathering:
    """The components that a design uses, its problem, and the user's modules among their homes."""

    def __init__(self, problem: Problem, design: Design, arrays: bool = False) -> None:
        self.problem, self.arrays = problem, arrays
        self.parts = [part.component for branch in design.branches() for part in branch.parts()]
        machines = [formula.machine for formula in formulas_in(design).values()]
        self.used: list[Any] = self.parts + machines + [is_short_run] * (len(design.branches()) > 1)
        own = problem.declarations[: bool(problem.shipped_as)]
        wanted = dict.fromkeys([*own, *(getattr(c, "declared", None) for c in self.used)])
        loose = [item for item in wanted if item and not plugin_of(item)]
        self.transcript = transcript(loose) if loose else ""
        self.reads_tables = all(item.read_tables or not (item.read or arrays) for item in own)
        # Python for the specification, if that is not found at the first of the homes.
        self.specification, self.homes = "", [specification_home(problem)]
        if arrays and not problem.shipped_as:
            self.specification, named = array_specification(problem)
            self.homes = list(map(home_of, named))
        calls = [*CALLS, Search, *[run_script] * (not arrays)]
        self.roots = [*map(home_of, self.used), *self.homes, *map(home_of, calls)]
        self.users_modules = list(dict.fromkeys(m for m, _ in self.roots if not is_ours(m)))

    def bundle(self, more: Sequence[Home] = ()) -> Bundle:
        stand_ins = {foreign: NO_HINTS} | ({} if self.reads_tables else {sheets: NO_TABLES})
        if not self.problem.shipped_as:
            bundle = self.bundle_with(more, stand_ins | {definition: NO_PROBLEMS})
            # A file of operators may declare a problem too.
            if not bundle.kept.keys() & {decorator.__name__, simulations.__name__}:
                return bundle
        return self.bundle_with(more, stand_ins)

    def bundle_with(self, more: Sequence[Home], stand_ins: dict[ModuleType, str]) -> Bundle:
        given = {
            module.__name__: with_stand_ins(read_source(module.__name__), text)
            for module, text in stand_ins.items()
        }
        return Bundle(
            [*self.roots, *more],
            reserved=("DESIGN", "SPECIFICATION", "build_search", "solve"),
            given=given | {LOOSE_MODULE: parse_source(self.transcript, None)},
            idle=idle_names(self.problem, self.reads_tables),
        )

    def solve_function(self) -> str:
        forms = "a path, a DataFrame or arrays" if self.reads_tables else "a path or arrays"
        return filled("solve", forms="arrays" if self.arrays else forms).rstrip()
