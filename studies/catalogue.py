"""The components of a problem, as their declarations describe them."""

from typing import TYPE_CHECKING, Any, get_args, get_origin

from ..components.bytecode import Bytecode
from ..components.component import Component, Parameter
from ..components.control.value import Value
from ..evaluators.checker import range_text
from ..problems.problem import find_problem, problem_names

if TYPE_CHECKING:
    import pandas as pd


def accepted_values(declared: Parameter) -> str:
    hint = declared.hint
    if hint in (int, float, Value):
        what = {int: "whole number", float: "number", Value: "value or number"}[hint]
        return f"{what} {range_text(declared)}".removesuffix(" any number")
    if hint is Bytecode:
        return "arithmetic"
    if hint is bool:
        return "true or false"
    if get_origin(hint) is list:
        return f"list of {get_args(hint)[0].kind}"
    return f"{get_args(hint)[0].kind} or none" if get_args(hint) else hint.kind


def describe(component: type[Component]) -> dict[str, Any]:
    return {
        "kind": component.kind,
        "name": component.name,
        "help": " ".join((component.__doc__ or "").split("\n\n")[0].split()),
        "citation": component.citation,
        "parameters": [
            {"name": key, "takes": accepted_values(p), "default": p.default, "help": p.help}
            for key, p in component.parameters.items()
        ],
    }


def catalogue_entries(problem: str | None) -> list[dict[str, Any]]:
    offered: dict[type[Component], list[str]] = {}
    for name in [problem] if problem else problem_names():
        found = find_problem(name)
        for component in found.registry:
            offered.setdefault(component, []).append(found.name)
    entries = [describe(component) | {"problems": names} for component, names in offered.items()]
    return sorted(entries, key=lambda e: (e["kind"] != "search", e["kind"], e["name"]))


def catalogue(problem: str | None = None) -> "pd.DataFrame":
    """One row for each component that a problem offers, or that any does."""
    import pandas as pd

    return pd.DataFrame(catalogue_entries(problem))
