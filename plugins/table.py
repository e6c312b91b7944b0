"""The table of problems: the shipped ones, and what plugins have added."""

import functools
from dataclasses import replace

from ..components.component import Component
from ..components.registry import Registry
from ..files.errors import InputError, quoted, suggestion
from ..problems.problem import PROBLEMS, Problem, shipped_variants
from .loading import PLUGIN_COMPONENTS, PLUGIN_PROBLEMS, load_installed_plugins, serves


def problem_names() -> list[str]:
    load_installed_plugins()
    return [*PROBLEMS, *PLUGIN_PROBLEMS]


def find_problem(name: str) -> Problem:
    """A variant follows its problem's name after a colon."""
    family, known = name.lower().partition(":")[0], problem_names()
    if family not in known:
        raise InputError(f"unknown problem {quoted(name)}; {suggestion(name, known)}")
    listed = shipped_variants(family) if family in PROBLEMS else [PLUGIN_PROBLEMS[family]]
    variants = {problem.name: problem for problem in listed}
    if name.lower() not in variants:
        raise InputError(f"unknown variant {quoted(name)}; {suggestion(name, variants)}")
    return extended(variants[name.lower()], tuple(PLUGIN_COMPONENTS))


@functools.cache
def extended(problem: Problem, components: tuple[type[Component], ...]) -> Problem:
    added = [component for component in components if serves(component, problem)]
    return replace(problem, registry=Registry([*problem.registry, *added]))
