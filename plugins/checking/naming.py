"""A user's solutions by the names of their elements and choices: for JSON, and as CSV."""

import json
from collections.abc import Iterator
from typing import Any

from ...files.errors import quoted, suggestion
from ...files.tables import csv_text
from ...problems.specification import InfeasibleError, Solution
from ..declaring.decisions import Decision
from ..declaring.declaration import Declaration
from ..declaring.instances import CustomInstance, decisions_of

NAMED = "named"
VALUE_TITLES = {"bits": "bit", "choices": "choice", "keys": "key", "amounts": "amount"}


def labels_in(instance: CustomInstance) -> tuple[Any, Any, Any]:
    """Of the elements or rows, the choices or lists, and the columns: names, or else numbers."""
    return (
        instance.names or range(instance.size // (instance.columns or 1)),
        instance.choice_names or range(instance.count),
        instance.column_names or range(instance.columns),
    )


def has_names(instance: CustomInstance) -> bool:
    return bool(instance.names or instance.choice_names or instance.column_names)


def by_names(decision: Decision, instance: CustomInstance, values: list[Any]) -> Any:
    elements, choices, columns = labels_in(instance)

    def keyed(keys: Any, items: Any) -> dict[str, Any]:
        return dict(zip(map(str, keys), items, strict=True))

    if decision.encoding == "order":
        return [elements[element] for element in values]
    if decision.encoding == "bits":
        return [name for name, bit in zip(elements, values, strict=True) if bit]
    if decision.encoding == "lists":
        lists = [[elements[element] for element in items] for items in values]
        return keyed(choices, lists) if instance.choice_names else lists
    if decision.grid:
        return keyed(elements, [keyed(columns, [choices[c] for c in row]) for row in values])
    return keyed(
        elements, [choices[c] for c in values] if decision.encoding == "choices" else values
    )


def by_numbers(decision: Decision, instance: CustomInstance, named: Any) -> list[Any]:
    """The reverse of `by_names`."""
    elements, choices, columns = (
        {str(name): number for number, name in enumerate(own)} for own in labels_in(instance)
    )

    def numbered(known: dict[str, int], names: Any) -> list[int]:
        for name in (name for name in map(str, names) if name not in known):
            raise InfeasibleError(f"nothing is called {quoted(name)}; {suggestion(name, known)}")
        return [known[str(name)] for name in names]

    def unkeyed(known: dict[str, int], items: Any) -> list[Any]:
        numbered(known, items.keys())
        for name in (name for name in known if name not in items):
            raise InfeasibleError(f"the solution lacks {quoted(name)}")
        return [items[name] for name in known]

    if decision.encoding == "order":
        return numbered(elements, named)
    if decision.encoding == "bits":
        taken = set(numbered(elements, named))
        return [int(element in taken) for element in range(instance.size)]
    if decision.encoding == "lists":
        lists = (
            unkeyed(choices, dict.fromkeys(choices, ()) | named) if instance.choice_names else named
        )
        return [numbered(elements, items) for items in lists]
    values = unkeyed(elements, named)
    if decision.grid:
        return [numbered(choices, unkeyed(columns, row)) for row in values]
    return numbered(choices, values) if decision.encoding == "choices" else values


def with_names(problem: Declaration, instance: CustomInstance, solution: Solution) -> Solution:
    named = {
        key: by_names(decision, part, solution[key])
        for key, decision, part in decisions_of(problem, instance)
        if has_names(part)
    }
    return solution | {NAMED: named} if named else solution


def with_numbers(problem: Declaration, instance: CustomInstance, solution: Solution) -> Solution:
    """A solution may have numbers, names, or both if they agree."""
    solution = dict(solution)
    for key, decision, part in decisions_of(problem, instance):
        try:
            if not has_names(part) or key not in solution.get(NAMED, {}):
                continue
            values = by_numbers(decision, part, solution[NAMED][key])
        except (AttributeError, TypeError):
            raise InfeasibleError(f"{NAMED!r} does not have the form that `solve` gives") from None
        if solution.setdefault(key, values) != values:
            raise InfeasibleError(
                f"{key!r} differs from its names in {NAMED!r}; delete one of them"
            )
    return solution


def decision_rows(
    decision: Decision, instance: CustomInstance, values: list[Any]
) -> Iterator[dict[str, Any]]:
    elements, choices, columns = labels_in(instance)
    for place, value in enumerate(values):
        if decision.encoding == "order":
            yield {"element": elements[value], "position": place}
        elif decision.encoding == "lists":
            for position, element in enumerate(value):
                yield {"element": elements[element], "list": choices[place], "position": position}
        elif decision.grid:
            for column, choice in zip(columns, value, strict=True):
                yield {"element": elements[place], "column": column, "choice": choices[choice]}
        else:
            shown = choices[value] if decision.encoding == "choices" else value
            yield {"element": elements[place], VALUE_TITLES[decision.encoding]: shown}


def solution_csv(problem: Declaration, instance: CustomInstance, solution: Solution) -> str:
    """A row for each element or, of a front, for each solution."""
    parts = decisions_of(problem, instance)
    if "front" in solution:
        rows = [
            dict(zip(problem.objectives, member["objectives"], strict=True))
            | {key: shown_json(member["solution"], key) for key, _, _ in parts}
            for member in solution["front"]
        ]
    else:
        rows = [
            ({"decision": key} if problem.decisions else {}) | row
            for key, decision, part in parts
            for row in decision_rows(decision, part, solution[key])
        ]
    header = list(dict.fromkeys(title for row in rows for title in row)) or ["element"]
    return csv_text(header, ([row.get(title, "") for title in header] for row in rows))


def shown_json(solution: Solution, key: str) -> str:
    return json.dumps(solution.get(NAMED, {}).get(key, solution[key]), ensure_ascii=False)
