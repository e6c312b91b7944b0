"""Hooks for constraints that have names: a cost comes with one violation for each."""

from typing import Any

from ..native.jit import glue
from ..native.records import conformed
from .model import CostModel, Grade, change_pair, note_violations, result_pair


def named_hooks(count: int, keeps_room: bool) -> dict[Any, Any]:
    """Deltas need an excess that is linear in the violations. Without them it `keeps_room`: if
    nothing is violated, it is the sum of the room to spare."""
    floats = (0.0,) * (count + 1)

    @glue
    def named_pair(model: CostModel, result: Any) -> Grade:
        numbers, violation, room = conformed(result, floats), 0.0, 0.0
        for name in range(count):
            amount = model.emphasis[name] * numbers[name + 1]
            violation += 0.0 if amount <= 0 else amount
            room += amount
        return numbers[0], room if keeps_room and not violation else violation

    @glue
    def named_change(model: CostModel, result: Any) -> Grade:
        numbers, change = conformed(result, floats), 0.0
        for name in range(count):
            change += model.emphasis[name] * numbers[name + 1]
        return numbers[0], change

    @glue
    def note_named(model: CostModel, result: Any) -> None:
        numbers = conformed(result, floats)
        for name in range(count):
            model.violations[name] = numbers[name + 1]

    return {result_pair: named_pair, change_pair: named_change, note_violations: note_named}
