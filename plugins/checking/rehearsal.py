"""Runs a user's operator in plain Python, on a random solution, to price it or to check it."""

import contextlib
import math
import random
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...components.formulas.calls import rule_choice, rule_value
from ...components.native.frozen import named_values
from ..compiling.counting import StepCounter
from ..compiling.own import objective_of, random_below, random_share, separation, spend
from ..declaring.instances import CustomInstance
from .solutions import as_arrays, random_solution

# The strength at which a ruin or a recreate is priced.
USUAL_RUIN = 10


def stand_ins(rng: random.Random, objective: Any) -> dict[Any, Any]:
    return {
        random_below: lambda me, bound: int(bound * rng.random()),
        random_share: lambda me: rng.random(),
        rule_choice: lambda rule, variables: 0,
        rule_value: lambda rule, variables: rng.random(),
        spend: lambda me, nanoseconds: None,
        separation: lambda me, a, b: float(abs(a - b)),
        objective_of: lambda me, solution: objective(solution),
    }


def editable(problem: Any, values: list[Any], columns: int = 0) -> Any:
    """As an operator gets it to change."""
    if problem.encoding != "lists":
        return as_arrays(problem, values, columns)
    return [list(items) for items in values] + [[] for _ in range(problem.free)]


def readable(problem: Any, values: list[Any], columns: int = 0) -> Any:
    if problem.encoding != "lists":
        return as_arrays(problem, values, columns)
    return [np.array(items, np.int64) for items in editable(problem, values)]


def operator_prices(
    operator: Any, values: dict[str, Any], instance: Any, functions: list[Any]
) -> dict[str, float]:
    """Nanoseconds, by role. `objective_of` charges for itself, and here finds nothing better."""
    rng, size = random.Random(0), instance.size
    problem = operator.problem or SimpleNamespace(encoding="order", sign=1, free=False)
    counter = StepCounter(stand_ins(rng, lambda solution: problem.sign * math.inf))
    me, state = SimpleNamespace(**values), ()
    sizes = instance if operator.problem else CustomInstance("", {}, size, 0)
    first, second = (random_solution(problem, sizes, rng) for _ in range(2))  # type: ignore[arg-type]
    shown = readable(problem, first, sizes.columns)
    if operator.problem:
        plain = operator.problem.assembly.plain(instance)
        me.data = counter.counted(plain.data)
        state = plain.state(first) if operator.needs_instance else ()
    chosen = np.array(sorted(range(size), key=lambda _: rng.random())[:USUAL_RUIN])
    solution = editable(problem, first, sizes.columns)
    if operator.kind == "recreate" and problem.encoding == "lists":
        solution = [[item for item in items if item not in chosen] for items in solution]
    arguments: dict[str, tuple[Any, ...]] = {
        "crossover": (
            editable(problem, first, sizes.columns),
            editable(problem, second, sizes.columns),
            solution,
        ),
        "value": (0.5, 1.0, 0.2),
        "ruin": (solution, chosen),
        "recreate": (solution, chosen),
    }
    for role in operator.functions if operator.kind == "move" else ():
        own_state = state * operator.takes_state(role)
        arguments[role] = (
            solution if role == "move" else shown,
            *own_state,
            *[0] * (role != "count"),
        )
    spends = any(value is spend for f in functions for value in named_values(f).values())
    prices = {}
    for role, function in operator.functions.items():
        counter.nanoseconds = 0.0
        # A fault is left for the run to find, which knows the true objective.
        with contextlib.suppress(Exception), np.errstate(all="ignore"):
            if not spends:
                counter.price(function, me, *arguments.get(role, (solution,)))
        prices[role] = counter.nanoseconds
    return prices
