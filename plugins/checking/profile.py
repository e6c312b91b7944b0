"""Where the time of a run on a user's problem went, and which further function would buy most."""

from collections.abc import Iterator
from typing import Any

from ...components.core.component import Component
from ...components.pricing.moves import CostMove
from ...components.pricing.standard_moves import StandardMove
from ..compiling.survey import has_steps
from ..declaring.declaration import Declaration
from .solutions import STANDARD_MOVES

# A function is not advised for less than this share of the time.
WORTHWHILE = 0.15
# With more elements than this, a distance spares most places of an insertion.
MANY_ELEMENTS = 100


def profile_of(problem: Declaration, search: Any) -> dict[str, Any]:
    """Shares of the work, by function and by move, and advice, of which the best comes first."""
    model, whole = search.model, max(1.0, search.clock.spent)
    part_costs = "list_cost" if problem.encoding == "lists" else "row and column costs"
    spent = {"objective": model.evaluating, "state": model.building, part_costs: model.grading}
    functions = {name: own / whole for name, own in spent.items() if own}
    if model.judge:
        each = model.judge.meter.price if model.judge.meter else model.judge.price
        functions = {"objective": min(1.0, model.judge.calls * each / whole)}
    moves: dict[str, float] = {}
    for move in moves_in(search):
        moves[move.name] = moves.get(move.name, 0.0) + move.spent / whole
    savings = [] if problem.judged_for else sorted(savings_for(problem, functions, moves))[::-1]
    advice = [
        f"{text} could save up to {min(share, 0.99):.0%} of the time"
        for share, text in savings
        if share >= WORTHWHILE
    ]
    if problem.encoding == "lists" and model.size > MANY_ELEMENTS:
        name = problem.function.__name__
        advice += [f"@{name}.distance would let near places be tried first"] * (
            "distance" not in problem.functions
        )
    if problem.python:
        advice += ["Without python=True, an objective that numba can compile runs far faster"]
    if model.least_violation > 0 and not problem.constraints:
        advice += ["constraints=[...] would give each its own weight, and name the broken ones"]
    return {"functions": functions, "moves": moves, "advice": advice}


def moves_in(component: Component) -> Iterator[CostMove]:
    """Those that no other wraps."""
    if isinstance(component, CostMove):
        yield from [component] * bool(component.spent or isinstance(component, StandardMove))
    if not isinstance(component, CostMove) or not component.spent:
        for part in component.parts():
            yield from moves_in(part)


def savings_for(
    problem: Declaration, functions: dict[str, float], moves: dict[str, float]
) -> Iterator[tuple[float, str]]:
    """Each function that is not given, with the share of the time whose place it would take."""
    given, name = problem.functions, f"@{problem.function.__name__}"
    evaluating = functions.get("objective", 0.0)
    if problem.encoding == "lists":
        if not {"list_cost", "segment"} & given.keys():
            yield evaluating, f"{name}.list_cost, or better still segments,"
        if "segment" not in given:
            yield functions.get("list_cost", 0.0), f"{name}.segment, join and segment_cost"
    elif problem.grid and not problem.by_lines:
        yield evaluating, f"{name}.row_cost, column_cost and count_cost"
    elif not problem.by_lines:
        for move in moves.keys() & set(STANDARD_MOVES[problem.encoding]):
            by_steps = move == "swap" and problem.encoding != "order" and has_steps(problem)
            if f"delta {move}" not in given:
                yield moves[move] * (0.75 if by_steps else 1), f'{name}.delta("{move}")'
            if "state" in given and f"update {move}" not in given and not by_steps:
                yield min(moves[move], functions.get("state", 0.0)), f'{name}.update("{move}")'


def profile_lines(profile: dict[str, Any]) -> list[str]:
    lines = [
        f"Time by {kind[:-1]}: "
        + ", ".join(f"{n} {s:.0%}" for n, s in sorted(profile[kind].items(), key=lambda p: -p[1]))
        for kind in ("functions", "moves")
        if profile[kind]
    ]
    return lines + [
        f"{text}." for text in profile["advice"] or ["No further function would buy much"]
    ]
