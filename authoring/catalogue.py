"""The components of problems and of encodings, as their declarations describe them."""

import itertools
from typing import TYPE_CHECKING, Any, get_args, get_origin

from ..components.control.value import Value
from ..components.core.component import Component, DecisionName, Parameter
from ..components.formulas.bytecode import Bytecode
from ..components.judging.rounds import Resampled, TradeOff
from ..components.registry import Registry
from ..evaluators.language.checker import range_text
from ..plugins.declaring.decisions import ENCODINGS, Decision
from ..plugins.table import encoding_components, find_problem, problem_names

if TYPE_CHECKING:
    import pandas as pd

PLUGIN_ENCODINGS = (*ENCODINGS, "decisions")
OPENING = """\
# Components

These are the parts that a [design](designs.md) is written with. `heursmith components --markdown`
writes this page, and `heursmith components PROBLEM` lists only what one problem offers.

A part serves every problem unless it says which it is for: shipped problems by name, and
[your own](plugins.md) by their encoding. `decisions` stands for
[several decisions](modelling.md#several-decisions), each of which has the parts of its own encoding
inside `on`. A name that stands for different parts on different problems is listed for each.
A [simulation](rules.md) has only the search `simulate`, whose parameters are its rules."""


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


def encoding_offers(encoding: str) -> dict[type[Component], str]:
    """Each component that a plugin of this encoding can have, and what else it must declare."""
    is_grid = encoding == "grid"
    decision = Decision(encoding="choices" if is_grid else encoding, grid=is_grid)
    free, constrained = (Registry(encoding_components(decision, flag)) for flag in (False, True))
    offers = dict.fromkeys(constrained, "constraints") | dict.fromkeys(free, "")
    return offers | {TradeOff: "objectives that are traded off", Resampled: "noise"}


def catalogue_entries(problem: str | None) -> list[dict[str, Any]]:
    entries: dict[type[Component], dict[str, Any]] = {}

    def entry(component: type[Component]) -> dict[str, Any]:
        uses = {"problems": [], "encodings": [], "needs": ""}
        return entries.setdefault(component, describe(component) | uses)

    for name in [problem] if problem else problem_names():
        found = find_problem(name)
        registries = [own.registry for own in (found, *found.decisions.values())]
        for component in dict.fromkeys(itertools.chain(*registries)):
            entry(component)["problems"].append(found.name)
    for encoding in PLUGIN_ENCODINGS:
        for component, needs in encoding_offers(encoding).items():
            if not problem or component in entries:
                entry(component)["encodings"].append(encoding)
                entry(component)["needs"] = needs
    return sorted(entries.values(), key=lambda e: (e["kind"] != "search", e["kind"], e["name"]))


def scope_text(entry: dict[str, Any], problems: set[str]) -> str:
    """Whom it serves, unless that is everyone. A list for one problem has no need to say."""
    has_all_problems = set(entry["problems"]) == problems
    has_all_encodings = len(entry["encodings"]) == len(PLUGIN_ENCODINGS)
    if has_all_problems and (has_all_encodings or len(problems) == 1):
        return ""
    served = ["all shipped problems" if has_all_problems else ", ".join(entry["problems"])]
    if entry["encodings"]:
        encodings = "" if has_all_encodings else f" on {', '.join(entry['encodings'])}"
        served.append(f"plugins{encodings}{entry['needs'] and ' with '}{entry['needs']}")
    return f"For {'; and '.join(filter(None, served))}."


def scope_texts(entries: list[dict[str, Any]]) -> list[str]:
    problems = {problem for entry in entries for problem in entry["problems"]}
    return [scope_text(entry, problems) for entry in entries]


def catalogue_page(entries: list[dict[str, Any]]) -> str:
    """Markdown. Parameters that all components of a kind share are listed once."""
    lines = [OPENING]
    scoped = zip(entries, scope_texts(entries), strict=True)
    for kind, group in itertools.groupby(scoped, lambda pair: pair[0]["kind"]):
        members = list(group)
        shared = [
            parameter
            for parameter in (members[0][0]["parameters"] if len(members) > 1 else [])
            if all(parameter in member["parameters"] for member, _ in members)
        ]
        lines += ["", f"## {kind.capitalize()}", ""]
        lines += ["All of these take:", "", *map(parameter_line, shared), ""] * bool(shared)
        lines += ["They are:", ""] * bool(shared)
        for entry, scope in members:
            citation = f" ({entry['citation']})" if entry["citation"] else ""
            only = scope and f" *{scope}*"
            lines.append(f"- **`{entry['name']}`**{citation}: {entry['help']}{only}")
            lines += [f"  {parameter_line(p)}" for p in entry["parameters"] if p not in shared]
    return "\n".join(lines)


def parameter_line(parameter: dict[str, Any]) -> str:
    default = "required" if parameter["default"] is None else f"default `{parameter['default']}`"
    return f"- `{parameter['name']}`: {parameter['help']} ({parameter['takes']}; {default})"


def catalogue(problem: str | None = None) -> "pd.DataFrame":
    """One row for each component that a problem offers; with no problem, for all that there are.

    `problems` names the known problems that offer it. `encodings` are those on which a plugin gets
    it, if it also declares what `needs` says.
    """
    import pandas as pd

    return pd.DataFrame(catalogue_entries(problem))
