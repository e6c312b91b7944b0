"""The places inside a design: how they are named, and how one is changed."""

from collections.abc import Callable, Iterator
from typing import Any

from ...files.errors import InputError
from ...problems.problem import Problem
from .checker import default_value
from .design import Call, Design, design_call, has_effect, written
from .expression import Expression

# The names of parameters and the indices in lists that lead to a value.
Place = tuple[str | int, ...]
NO_DEFAULT = object()


def inside(value: Any) -> dict[Any, Any]:
    if isinstance(value, list):
        return dict(enumerate(value))
    if not isinstance(value, Design) or not value.component.name:
        return {}
    return {k: v for k, v in value.values.items() if has_effect(value, k)}


def places(design: Design) -> Iterator[tuple[Place, Any, Any]]:
    """Each value that has an effect, with what holds it; the outermost first."""
    pending: list[tuple[Place, Any]] = [((), design)]
    for place, holder in pending:
        for key, value in inside(holder).items():
            pending.append(((*place, key), value))
            yield (*place, key), holder, value


def replaced(holder: Any, place: Place, new: Any) -> Any:
    if not place:
        return new
    key: Any = place[0]
    if isinstance(holder, list):
        return [*holder[:key], replaced(holder[key], place[1:], new), *holder[key + 1 :]]
    return holder._replace(
        values=holder.values | {key: replaced(holder.values[key], place[1:], new)}
    )


def place_name(design: Design, place: Place) -> str:
    """Such as `stage 2 > ils > accept`."""
    words: list[str] = []
    value = design
    for key in place:
        holder, value = value, inside(value)[key]
        if isinstance(key, int):
            words[-1] = f"{words[-1].removesuffix('s')} {key + 1}"
        else:
            words.append(value.component.name if key == "search" and holder is not design else key)
    return " > ".join(words)


def usual_value(problem: Problem, holder: Any, key: Any) -> Any:
    if not isinstance(holder, Design) or holder.component.parameters[key].default is None:
        return NO_DEFAULT
    try:
        return default_value(problem, holder.component, key)
    except InputError:
        return NO_DEFAULT


def brief_call(problem: Problem) -> Callable[[Any], Call]:
    """Writes a design without the parameters that have their default."""

    def call(value: Any) -> Call:
        opening, parts, closing = design_call(value)
        parts = [
            (label, item)
            for label, item in parts
            if not label or item != usual_value(problem, value, label[:-1])
        ]
        return (opening, parts, closing) if parts else (opening.removesuffix("("), [], "")

    return call


def brief_text(problem: Problem, value: Any, indent: int | None = None) -> str:
    return written(value, brief_call(problem), indent)


def formulas_in(design: Design) -> dict[str, Expression]:
    return {name: formula for name, (_, formula) in formula_places(design).items()}


def formula_places(design: Design) -> dict[str, tuple[Place, Expression]]:
    """Each under the name of its parameter or, where that says nothing, of the one above."""
    found: dict[str, tuple[Place, Expression]] = {}
    for place, _, value in places(design):
        if isinstance(value, Expression):
            names = [key for key in place if isinstance(key, str) and key != "expression"]
            name = "priority" if names[-1] in ("start", "rule") else names[-1]
            found[f"{name}_{len(found) + 1}" if name in found else name] = place, value
    return found
