"""Writes a design as one Python module, from the source that the evaluator itself runs."""

import sys
import textwrap
from importlib.metadata import version

from ..files.errors import printable
from ..problems.problem import Problem
from ..problems.rules import Rules
from . import runtime, script
from .bundle import Bundle
from .design import Design

SOLVER = '''\
"""A {problem} solver, written by heursmith {version}. It needs only numpy and numba.

    python solver.py FILE [--time SECONDS | --work W | --iterations N] [--seed S] [--json]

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


def build_search() -> Search:
    return {construction}


def solve(
    instance: Any,
    *,
    seed: int = 0,
    time: float | None = None,
    work: float | None = None,
    iterations: int | None = None,
) -> Result:
    """Solve an instance given as a path or as arrays, within one budget.

    `time` is in seconds. A unit of `work` is about a second, and repeats exactly for a seed.
    """
    budget = checked_budget(time, work, iterations)
    return solve_instance({rules}, build_search, DESIGN, instance, seed, budget)


if __name__ == "__main__":
    sys.exit(run_script({rules}, solve))
'''


def rules_home(problem: Problem) -> tuple[str, str]:
    """The module that defines a problem's rules, and their name there."""
    module = sys.modules[problem.rules.solution.__module__]
    names = (k for k, v in vars(module).items() if isinstance(v, Rules) and v is problem.rules)
    return module.__name__, next(names)


def solver_source(problem: Problem, design: Design, origin: str) -> str:
    """`origin` says how the design came to be. It may hold users' text, so it is a comment."""
    home = rules_home(problem)
    bundle = Bundle(
        [
            *((part.component.__module__, part.component.__name__) for part in design.parts()),
            home,
            (runtime.__name__, "solve_instance"),
            (runtime.__name__, "checked_budget"),
            (script.__name__, "run_script"),
        ]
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
        construction=design.python(4),
        rules=home[1],
    )
