"""How a user's code calls a rule, with a tuple of its variables."""

import math
from typing import Any

import numpy as np
from numba import extending, types

from ..core.clock import charge
from ..native.jit import KERNEL_OPTIONS, glue
from .bytecode import calculate
from .columns import COLUMN, Rule, log_candidates, sweep_columns
from .lanes import LANES, lowest_lane

OVERLOAD_OPTIONS = KERNEL_OPTIONS | {"forceinline": True}


def candidate_count(variables: Any) -> int:
    """The length of the arrays among them, or -1 if there is none."""
    raise NotImplementedError


def load_variables(rule: Rule, variables: Any, column: int, low: int, count: int) -> None:
    """Put `count` candidates from `low` on into the columns from this one on."""
    raise NotImplementedError


def set_slots(rule: Rule, variables: Any, slot: int) -> None:
    raise NotImplementedError


@extending.overload(candidate_count, jit_options=OVERLOAD_OPTIONS, strict=False)
def candidate_count_for(variables: Any) -> Any:
    def of_array_and_rest(variables: Any) -> int:
        rest = candidate_count(variables[1:])
        if rest >= 0 and rest != len(variables[0]):
            return -2
        return -2 if rest == -2 else len(variables[0])

    if not len(variables):
        return lambda variables: -1
    is_array = isinstance(variables[0], types.Array)
    return of_array_and_rest if is_array else lambda variables: candidate_count(variables[1:])


@extending.overload(load_variables, jit_options=OVERLOAD_OPTIONS, strict=False)
def load_variables_for(rule: Any, variables: Any, column: Any, low: Any, count: Any) -> Any:
    def of_array(rule: Rule, variables: Any, column: int, low: int, count: int) -> None:
        if rule.used[column]:
            rule.varying[column], values = 1, variables[0]
            for place in range(count):
                rule.cells[np.uint64(column * COLUMN + place)] = values[np.uint64(low + place)]
        load_variables(rule, variables[1:], column + 1, low, count)

    def of_number(rule: Rule, variables: Any, column: int, low: int, count: int) -> None:
        rule.varying[column], number = 0, np.float64(variables[0])
        for place in range(LANES):
            rule.cells[column * COLUMN + place] = number
        load_variables(rule, variables[1:], column + 1, low, count)

    if not len(variables):
        return lambda rule, variables, column, low, count: None
    return of_array if isinstance(variables[0], types.Array) else of_number


@extending.overload(set_slots, jit_options=OVERLOAD_OPTIONS, strict=False)
def set_slots_for(rule: Any, variables: Any, slot: Any) -> Any:
    def of_first_and_rest(rule: Rule, variables: Any, slot: int) -> None:
        rule.slots[slot] = np.float64(variables[0])
        set_slots(rule, variables[1:], slot + 1)

    return of_first_and_rest if len(variables) else lambda rule, variables, slot: None


@glue
def refuse_variables() -> None:
    """A hook that raises an error at the user's function."""
    raise ValueError("a rule needs all its variables, and its arrays one length of at least 1")


@glue
def rule_value(rule: Rule, variables: Any) -> float:
    """The rule's value for variables that are all numbers."""
    if len(variables) != len(rule.used):
        refuse_variables()
    set_slots(rule, variables[:], 0)
    return calculate(rule, rule.clock)


@glue
def rule_choice(rule: Rule, variables: Any) -> int:
    """The index of the first candidate with the lowest value. A variable is an array with an entry
    for each candidate, or a number that they share."""
    values = variables[:]
    total, best, least = candidate_count(values), 0, math.inf
    if total < 1 or len(values) != len(rule.used):
        refuse_variables()
    for low in range(0, total, COLUMN):
        count = min(COLUMN, total - low)
        load_variables(rule, values, 0, low, count)
        if rule.logged < len(rule.log):
            log_candidates(rule, low, count)
        sweep_columns(rule, count)
        start = rule.answer * COLUMN
        place = lowest_lane(rule.cells, start, count) if rule.varying[rule.answer] else 0
        if rule.cells[start + place] < least:
            best, least = low + place, rule.cells[start + place]
        charge(rule.clock, rule.sweep_price + rule.candidate_price * count)
    return best
