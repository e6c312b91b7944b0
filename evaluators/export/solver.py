"""Writes a design as one Python module, from the source that the evaluator itself runs."""

import sys
import textwrap
from collections.abc import Callable
from importlib.metadata import version
from typing import Any

from ...components.templates.by_budget import is_short_run
from ...files.errors import printable
from ...plugins.loading import plugin_of
from ...plugins.transcript import transcript
from ...problems.problem import Problem
from ..language.design import Design
from ..language.places import formulas_in
from ..running import runtime
from . import script
from .bundle import Bundle

# Stands for the script or the notebook of declarations that belong to no plugin.
LOOSE_MODULE = "declared"
SOLVER = '''\
"""A {problem} solver, written by heursmith {version}. It needs only numpy and numba.

    python solver.py FILE [--time SECONDS | --work W | --iterations N] [--seed S] [--json]
                     [--instance NUMBER|NAME] [--layout NAME]

    import solver
    result = solver.solve(path_or_arrays, seed=0, time=10)
    print(result.objective, result.solution)

Its design, which `build_search` at the end of this file puts together:

{indented}

The first run compiles the kernels into the user's cache folder, or into HEURSMITH_CACHE.
"""

{origin}

{imports}

{code}


# ---- The solver.

DESIGN = (
{design}
)


def build_search(budget: Budget, size: int) -> Search:
{construction}


def solve(
    instance: Any,
    *,
    seed: int = 0,
    time: float | None = None,
    work: float | None = None,
    iterations: int | None = None,
    pick: int | str | None = None,
    layout: str | None = None,
) -> Result:
    """Solve an instance given as a path, a DataFrame or arrays, within one budget.

    `time` is in seconds. A unit of `work` is about a second, and repeats exactly for a seed.
    `pick` is the number or name of one of a file's instances, and `layout` settles a tie.
    """
    budget = checked_budget(time, work, iterations)
    instance = {specification}.load(instance, pick, layout)
    return solve_instance({specification}, build_search, DESIGN, instance, seed, budget)


if __name__ == "__main__":
    sys.exit(run_script({specification}, solve))
'''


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
    limits = ", ".join(f"{key}={design.values[key]!r}" for key in ("up_to", "largest"))
    test = f"{name_of(is_short_run)}(budget.length, size, {limits})"
    return f"    if {test}:\n        return {first.python(8, name_of)}\n{ending}"


def solver_source(problem: Problem, design: Design, origin: str) -> str:
    """`origin` says how the design came to be. It may hold users' text, so it is a comment."""
    home = specification_home(problem)
    used: list[Any] = [part.component for branch in design.branches() for part in branch.parts()]
    used += [formula.machine for formula in formulas_in(design).values()]
    used += [is_short_run] * (len(design.branches()) > 1)
    wanted = [
        *problem.declarations[: bool(problem.shipped_as)],
        *(getattr(c, "declared", None) for c in used),
    ]
    loose = [item for item in dict.fromkeys(wanted) if item and not plugin_of(item)]
    bundle = Bundle(
        [
            *(home_of(item) for item in used),
            home,
            (runtime.__name__, "solve_instance"),
            (runtime.__name__, "checked_budget"),
            (script.__name__, "run_script"),
        ],
        reserved=("DESIGN", "build_search", "solve"),
        texts={LOOSE_MODULE: transcript(loose)} if loose else {},
    )
    pieces = textwrap.wrap(design.text, 90, drop_whitespace=False, break_on_hyphens=False)
    comment = textwrap.wrap(printable(f"How it was made: {origin}"), 96, break_on_hyphens=False)
    return SOLVER.format(
        problem=problem.name,
        version=version("heursmith"),
        indented=textwrap.indent(design.indented(), "    "),
        origin="\n".join(f"# {line}" for line in comment),
        imports=bundle.imports(),
        code=bundle.code(),
        design="\n".join(f'    "{piece}"' for piece in pieces),
        construction=construction(
            design,
            lambda part: bundle.name_of(*home_of(part)) + ".component" * hasattr(part, "declared"),
        ),
        specification=bundle.name_of(*home) + (".specification" if problem.shipped_as else ""),
    )
