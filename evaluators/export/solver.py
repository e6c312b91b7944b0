"""Writes a design as one Python module, from the source that the evaluator itself runs."""

import functools
import json
import re
import sys
import textwrap
from collections.abc import Callable
from importlib.metadata import packages_distributions, version
from pathlib import Path
from typing import Any

from ...components.native import structs
from ...components.search.templates.by_budget import SHORT_RUN_LIMITS, is_short_run
from ...components.search.templates.search import Search
from ...files import foreign
from ...files.errors import printable
from ...plugins.checking import solutions, verdicts
from ...plugins.compiling import assembly, judged
from ...plugins.compiling.transcript import transcript
from ...plugins.declaring import definition, reading
from ...plugins.loading import plugin_of
from ...problems.problem import Problem
from ...problems.specification import Specification
from ..language.design import Design
from ..language.places import formulas_in
from ..language.pseudocode import pseudocode
from ..running import results, solving
from ..running.runtime import Budget, checked_budget
from ..running.solving import Wishes, solve_instance
from .bundle import Bundle
from .script import run_script
from .statements import parse_source, read_source, with_stand_ins

# Stands for the script or the notebook of declarations that belong to no plugin.
LOOSE_MODULE = "declared"
# A solver for one problem does not carry what recognises the files of the others.
NO_HINTS = """
def looks_like(text):
    return None

def with_hint(error, text, expected):
    return error
"""
USAGE = """\
    python solver.py FILE [--time SECONDS | --work W | --iterations N] [--seed S] [--json]
                     [--from RESULT.json] [--workers K] [--target OBJECTIVE] [--out FILE]
"""
LAZY_LIBRARIES = ("openpyxl", "pandas")
TITLES = (
    "The design, and the call that runs it",
    "The bridge to numba",
    "The problem, as the search sees it",
    "The algorithm",
    "Reading instances, and checking solutions",
    "Running",
)
# The modules that serve only some of users' problems, by a part of their name.
SERVED: dict[str, Callable[[Any], Any]] = {
    ".encodings.orders.": lambda declared: has_encoding(declared, "order"),
    ".encodings.keys.model": lambda declared: has_encoding(declared, "keys", "amounts"),
    ".encodings.amounts.": lambda declared: has_encoding(declared, "keys", "amounts"),
    ".encodings.choices.": lambda declared: has_encoding(declared, "bits", "choices"),
    ".encodings.lists.": lambda declared: has_encoding(declared, "lists"),
    ".encodings.grids.": lambda declared: any(own.grid for own in declared.encodings()),
    ".encodings.decisions.": lambda declared: declared.decisions,
    ".orders.precedence": lambda declared: any(own.precedence for own in declared.encodings()),
    ".pricing.named": lambda declared: declared.constraints,
    ".compiling.repairing": lambda declared: "repair" in declared.functions,
    ".compiling.judged": lambda declared: (
        declared.encoding != "simulation" and not declared.pricing_roles
    ),
    ".judging.hypervolume": lambda declared: declared.traded,
    ".declaring.sheets": lambda declared: not declared.read,
    ".running.foresight": lambda declared: declared.python,
}
# Those that name them all.
SERVING = (assembly, judged, definition, reading, solutions, verdicts, solving)


def has_encoding(declared: Any, *encodings: str) -> bool:
    return any(own.encoding in encodings for own in declared.encodings())


def home_of(item: Any) -> tuple[str, str]:
    """The module and the name by which a definition, or a user's declaration, is found."""
    item = getattr(item, "declared", item)
    if not hasattr(item, "functions"):
        return item.__module__, item.__name__
    if module := plugin_of(item):
        return module.__name__, next(name for name, value in vars(module).items() if value is item)
    return LOOSE_MODULE, item.function.__name__


def specification_home(problem: Problem) -> tuple[str, str]:
    """Of a shipped problem's specification, or of a user's problem."""
    if problem.shipped_as:
        return home_of(problem.declarations[0])
    module = sys.modules[problem.specification.solution.__module__]
    return module.__name__, next(k for k, v in vars(module).items() if v is problem.specification)


def construction(design: Design, name_of: Callable[[Any], str]) -> str:
    """The body of `build_search`."""
    first, last = design.branches()[0], design.branches()[-1]
    ending = f"    return {last.python(4, name_of)}"
    if first is last:
        return ending
    limits = ", ".join(f"{key}={design.values[key]!r}" for key in SHORT_RUN_LIMITS)
    test = f"{name_of(is_short_run)}(budget.length, size, {limits})"
    return f"    if {test}:\n        return {first.python(8, name_of)}\n{ending}"


def other_encodings(problem: Problem, module: str) -> list[str]:
    """What puts a user's problem together names the models of all encodings."""
    return [
        name
        for name, [(origin, _), *_] in read_source(module).imports.items()
        for part, serves in SERVED.items()
        if part in str(origin) and not (problem.shipped_as and serves(problem.declarations[0]))
    ]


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
def pinned(library: str) -> list[str]:
    """As it is installed here, where the design was run."""
    known = library in ("numba", "numpy", "llvmlite", "openpyxl")
    names = [library] if known else packages_distributions().get(library, [])
    return [f"{name}=={version(name)}" for name in names]


def heading(title: str) -> str:
    return f"# {'=' * 98}\n# {title}\n# {'=' * 98}"


def contents(text: str, titles: list[str], classes: dict[str, str]) -> str:
    """The line of each part and, under the algorithm's, of each of its components. They count from
    a text whose table is as long."""

    def entry(pattern: str, label: str) -> tuple[int, str]:
        found = re.search(pattern, text, re.M)
        return text.count("\n", 0, found.start()) + 1 if found else 0, label

    entries = [entry(f"^# {title}$", title) for title in titles]
    entries += [
        entry(rf"^(class|def) {name}\(", f"    {name}, which is `{word}`")
        for name, word in classes.items()
    ]
    return "\n".join(f"    line {line:4}  {label}" for line, label in sorted(entries))


def solver_source(problem: Problem, design: Design, origin: str, arrays: bool = False) -> str:
    """`origin` says how the design came to be. It may hold users' text, so it is a comment."""
    parts = [part.component for branch in design.branches() for part in branch.parts()]
    used: list[Any] = [*parts, *(formula.machine for formula in formulas_in(design).values())]
    used += [is_short_run] * (len(design.branches()) > 1)
    wanted = [
        *problem.declarations[: bool(problem.shipped_as)],
        *(getattr(c, "declared", None) for c in used),
    ]
    loose = [item for item in dict.fromkeys(wanted) if item and not plugin_of(item)]
    specification, homes = "", [specification_home(problem)]
    given = {foreign.__name__: with_stand_ins(read_source(foreign.__name__), NO_HINTS)}
    given |= {LOOSE_MODULE: parse_source(transcript(loose), None)} if loose else {}
    if arrays and not problem.shipped_as:
        specification, named = array_specification(problem)
        homes = list(map(home_of, named))
    calls = [Budget, Search, results.Result, Wishes, checked_budget, solve_instance]
    bundle = Bundle(
        [*map(home_of, used), *homes, *map(home_of, calls + [run_script] * (not arrays))],
        reserved=("DESIGN", "SPECIFICATION", "build_search", "solve"),
        given=given,
        idle={own.__name__: other_encodings(problem, own.__name__) for own in SERVING},
    )
    model = homes[0][0] if problem.shipped_as else problem.specification.model.__module__
    codes = bundle.parts(
        [
            [structs.__name__],
            [Search.__module__, model],
            [home_of(item)[0] for item in used],
            [module for module, _ in homes],
            bundle.kept,
        ]
    )
    titles = [TITLES[0], *(title for title, code in zip(TITLES[1:], codes, strict=True) if code)]
    titles = [f"Part {number}. {title}" for number, title in enumerate(titles, 1)]
    needs = sorted(bundle.libraries() - {"llvmlite", "numba", "numpy"})
    # These are imported only when a table is read.
    libraries = bundle.libraries() | {
        own for own in LAZY_LIBRARIES if f"import {own}" in "".join(codes)
    }
    pieces = textwrap.wrap(design.text, 90, drop_whitespace=False, break_on_hyphens=False)
    comment = textwrap.wrap(printable(f"How it was made: {origin}"), 96, break_on_hyphens=False)
    fill = functools.partial(
        Path(__file__).with_suffix(".txt").read_text(encoding="utf-8").format,
        problem=problem.name,
        needs=" and ".join([", ".join([*needs, "numpy"]), "numba"]),
        version=version("heursmith"),
        pseudocode=textwrap.indent(pseudocode(problem, design), "    "),
        usage="" if arrays else USAGE,
        instance="arrays" if arrays else "path_or_arrays",
        forms="arrays" if arrays else "a path, a DataFrame or arrays",
        python="{}.{}".format(*sys.version_info),
        dependencies=json.dumps([pin for name in sorted(libraries) for pin in pinned(name)]),
        origin="\n".join(f"# {line}" for line in comment),
        imports=bundle.imports(),
        first_heading=heading(titles[0]),
        design="\n".join(f'    "{piece}"' for piece in pieces),
        construction=construction(
            design,
            lambda part: bundle.name_of(*home_of(part)) + ".component" * hasattr(part, "declared"),
        ),
        parts="\n\n\n".join(
            f"{heading(title)}\n\n{code}"
            for title, code in zip(titles[1:], filter(None, codes), strict=True)
        ),
        specification=specification
        or bundle.name_of(*homes[0]) + ".specification" * bool(problem.shipped_as),
        ending=""
        if arrays
        else '\nif __name__ == "__main__":\n    sys.exit(run_script(SPECIFICATION, solve))',
    )
    classes = {bundle.name_of(*home_of(part)): part.name for part in parts if part.name}
    draft = fill(contents=contents("", titles, classes))
    return fill(contents=contents(draft, titles, classes)).rstrip() + "\n"
