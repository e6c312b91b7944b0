"""Writes a design as one Python module, from the source that the evaluator itself runs."""

import functools
import json
import re
import sys
import textwrap
from importlib.metadata import version
from pathlib import Path

from ...components.native import structs
from ...components.search.templates.search import Search
from ...files.errors import printable
from ...problems.problem import Problem
from ..language.design import Design
from ..language.pseudocode import pseudocode
from .bundle import Bundle, is_ours
from .construction import construction
from .gathering import Gathering, distributions_of, filled, home_of, lazy_libraries

USAGE = """\
    python solver.py FILE [--time SECONDS | --work W | --iterations N] [--seed S] [--json]
                     [--from RESULT.json] [--workers K] [--target OBJECTIVE] [--out FILE]
"""
FIRST_TITLE = "The design, and the call that runs it"


def heading(title: str) -> str:
    return f"# {'=' * 98}\n# {title}\n# {'=' * 98}"


def contents(text: str, titles: list[str], definitions: dict[str, str]) -> str:
    """The line of each part and, under it, of the components and the problem that it defines.
    They count from a text whose table is as long."""

    def entry(pattern: str, label: str) -> tuple[int, str]:
        found = re.search(pattern, text, re.M)
        return text.count("\n", 0, found.start()) + 1 if found else 0, label

    entries = [entry(f"^# {re.escape(title)}$", title) for title in titles]
    entries += [
        entry(rf"^((class|def) {name}\(|{name} = )", f"    {name}, which is `{word}`")
        for name, word in definitions.items()
    ]
    return "\n".join(f"    line {line:5}  {label}" for line, label in sorted(entries))


def users_title(module: str) -> str:
    file = getattr(sys.modules.get(module), "__file__", None)
    name = re.sub(r"[^\w.-]", "_", Path(file).name) if file else "a script or a notebook"
    return f"Your own code, from {name}"


def titled_parts(gathering: Gathering, bundle: Bundle) -> dict[str, str]:
    """The user's code comes last, since it declares itself with all the rest."""
    problem, users = gathering.problem, gathering.users_modules
    interface = sorted({needed for module in users for needed in bundle.needs[module]})
    groups = {
        "The bridge to numba": [structs.__name__],
        "Text files and tables": [own for own in bundle.kept if own.startswith("heursmith.files.")],
        "The problem, as the search sees it": [
            Search.__module__,
            *[problem.specification.model.__module__] * (not problem.shipped_as),
        ],
        "The algorithm": [home_of(item)[0] for item in gathering.used],
        "Reading instances, and checking solutions": [module for module, _ in gathering.homes],
        "What compiles and checks your own code": interface,
        "Running": list(bundle.kept),
    }
    groups = {title: list(filter(is_ours, group)) for title, group in groups.items()}
    for module in users:
        groups.setdefault(users_title(module), []).append(module)
    codes = zip(groups, bundle.parts(groups.values()), strict=True)
    return {title: code for title, code in codes if code}


def solver_source(problem: Problem, design: Design, origin: str, arrays: bool = False) -> str:
    """`origin` says how the design came to be. It may hold users' text, so it is a comment."""
    gathering = Gathering(problem, design, arrays)
    bundle = gathering.bundle()
    parts = titled_parts(gathering, bundle)
    titles = [f"Part {number}. {title}" for number, title in enumerate([FIRST_TITLE, *parts], 1)]
    needs = sorted(bundle.libraries() - {"llvmlite", "numba", "numpy"})
    libraries = sorted(bundle.libraries() | lazy_libraries("".join(parts.values())))
    pins = [f"{name}=={pin}" for own in libraries for name, pin in distributions_of(own).items()]
    comment = textwrap.wrap(printable(f"How it was made: {origin}"), 96, break_on_hyphens=False)
    declared = bundle.name_of(*gathering.homes[0])
    fill = functools.partial(
        filled,
        "solver",
        problem=problem.name,
        needs=" and ".join([", ".join([*needs, "numpy"]), "numba"]),
        version=version("heursmith"),
        pseudocode=textwrap.indent(pseudocode(problem, design), "    "),
        usage="" if arrays else USAGE,
        instance="arrays" if arrays else "path_or_arrays",
        python="{}.{}".format(*sys.version_info),
        dependencies=json.dumps(pins),
        origin="\n".join(f"# {line}" for line in comment),
        imports=bundle.imports(),
        first_heading=heading(titles[0]),
        construction=construction(design, design.text, lambda c: bundle.name_of(*home_of(c))),
        solve=gathering.solve_function(),
        parts="\n\n\n".join(
            f"{heading(title)}\n\n{code}"
            for title, code in zip(titles[1:], parts.values(), strict=True)
        ),
        specification=gathering.specification
        or declared + ".specification" * bool(problem.shipped_as),
        ending=""
        if arrays
        else '\nif __name__ == "__main__":\n    sys.exit(run_script(SPECIFICATION, solve))',
    )
    names = {bundle.name_of(*home_of(part)): part.name for part in gathering.parts if part.name}
    names |= {declared: problem.name} if problem.shipped_as else {}
    draft = fill(contents=contents("", titles, names))
    return fill(contents=contents(draft, titles, names)).rstrip() + "\n"
