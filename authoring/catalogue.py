"""The components of a problem, as their declarations describe them."""

import itertools
from typing import TYPE_CHECKING, Any, get_args, get_origin

from ..components.control.value import Value
from ..components.core.component import Component, DecisionName, Parameter
from ..components.formulas.bytecode import Bytecode
from ..evaluators.language.checker import range_text
from ..plugins.table import find_problem, problem_names

if TYPE_CHECKING:
    import pandas as pd


def accepted_values(declared: Parameter) -> str:
    hint = declared.hint
    if hint in (int, float, Value):
        what = {int: "whole number", float: "number", Value: "value or number"}[hint]
        return f"{what} {range_text(declared)}".removesuffix(" any number")
    if declared.variables:
        return f"arithmetic over {', '.join(declared.variables)}"
    if hint is Bytecode:
        return "arithmetic"
    if hint is DecisionName:
        return "name"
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
        registries = [own.registry for own in (found, *found.decisions.values())]
        for component in dict.fromkeys(itertools.chain(*registries)):
            offered.setdefault(component, []).append(found.name)
    entries = [describe(component) | {"problems": names} for component, names in offered.items()]
    return sorted(entries, key=lambda e: (e["kind"] != "search", e["kind"], e["name"]))


def catalogue_page(entries: list[dict[str, Any]]) -> str:
    """Markdown. Parameters that all components of a kind share are listed once."""
    everywhere = {problem for entry in entries for problem in entry["problems"]}
    lines = ["# Components", "", "`heursmith components --markdown` writes this page."]
    for kind, group in itertools.groupby(entries, lambda entry: entry["kind"]):
        members = list(group)
        shared = [
            parameter
            for parameter in (members[0]["parameters"] if len(members) > 1 else [])
            if all(parameter in member["parameters"] for member in members)
        ]
        lines += ["", f"## {kind.capitalize()}", ""]
        lines += ["All of these take:", "", *map(parameter_line, shared), ""] * bool(shared)
        lines += ["They are:", ""] * bool(shared)
        for entry in members:
            citation = f" ({entry['citation']})" if entry["citation"] else ""
            only = f" For {', '.join(entry['problems'])}." * (set(entry["problems"]) != everywhere)
            lines.append(f"- **`{entry['name']}`**{citation}: {entry['help']}{only}")
            lines += [f"  {parameter_line(p)}" for p in entry["parameters"] if p not in shared]
    return "\n".join(lines)


def parameter_line(parameter: dict[str, Any]) -> str:
    default = "required" if parameter["default"] is None else f"default `{parameter['default']}`"
    return f"- `{parameter['name']}`: {parameter['help']} ({parameter['takes']}; {default})"


def catalogue(problem: str | None = None) -> "pd.DataFrame":
    """One row for each component that a problem offers, or that any does."""
    import pandas as pd

    return pd.DataFrame(catalogue_entries(problem))
