"""A checked design: its canonical text, and its lowering to structs."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ...components.control.value import Constant
from ...components.core.component import Component
from ...components.search.templates.by_budget import SHORT_RUN_LIMITS, ByBudget, is_short_run
from ..running.runtime import Budget
from .expression import Expression, number_text
from .syntax import DESIGN_FORMAT

WIDTH = 88


class Design(NamedTuple):
    """A component and the value of each of its parameters: a number, design, list or formula."""

    component: type[Component]
    values: dict[str, Any]

    def parts(self) -> Iterator["Design"]:
        """This design and all that are inside it."""
        yield self
        for value in self.values.values():
            for item in value if isinstance(value, list) else [value]:
                if isinstance(item, Design):
                    yield from item.parts()

    def branches(self) -> list["Design"]:
        """The searches that a run may be given: for short runs first, and for long ones last."""
        return [self.values["short"], self.values["long"]] if self.component is ByBudget else [self]

    def within(self, budget: Budget, size: int) -> "Design":
        """The search that a run with this budget is given, on an instance of this size."""
        short = self.component is ByBudget and is_short_run(
            budget.length, size, *(self.values[key] for key in SHORT_RUN_LIMITS)
        )
        return self.branches()[0 if short else -1]

    @property
    def one_pass(self) -> bool:
        return getattr(self.component, "one_pass", False)

    def search(self, budget: Budget, size: int) -> Any:
        return self.within(budget, size).lower()

    def lower(self) -> Any:
        """Fresh structs for one run. Kernels are compiled, or loaded, on first use only."""
        return self.component(**{key: lowered(value) for key, value in self.values.items()})

    @property
    def text(self) -> str:
        """The canonical form: equal designs have equal texts."""
        return written(self, design_call, None)

    def indented(self) -> str:
        return written(self, design_call, 0)

    def file_text(self) -> str:
        return f"# heursmith design, format {DESIGN_FORMAT}\n{self.indented()}\n"

    def python(self, indent: int, name_of: Callable[[type], str]) -> str:
        """The expression that `lower` evaluates."""
        return written(self, lambda value: python_call(value, name_of), indent)


def lowered(value: Any) -> Any:
    if isinstance(value, list):
        return [item.lower() for item in value]
    return value.lower() if isinstance(value, Design | Expression) else value


# How a value is written: what opens it, its labelled parts, and what closes it.
Call = tuple[str, list[tuple[str, Any]], str]


def has_effect(design: Design, key: str) -> bool:
    needed = design.component.parameters[key].needs
    return needed not in design.values or (
        bool(design.values[needed]) and has_effect(design, needed)
    )


def design_call(value: Any) -> Call:
    if value is None or isinstance(value, bool):
        return str(value).lower(), [], ""
    if isinstance(value, Expression | str):
        return value if isinstance(value, str) else value.text, [], ""
    if not isinstance(value, Design):
        return number_text(value), [], ""
    if value.component is Constant:
        return design_call(value.values["number"])
    # Features that are off are left out, so that a new one does not change existing texts.
    declared = value.component.parameters
    parts = [
        ("" if declared[key].default is None else f"{key}=", item)
        for key, item in value.values.items()
        if (item or declared[key].default not in ("none", "0", "false")) and has_effect(value, key)
    ]
    return (f"{value.component.name}(", parts, ")") if parts else (value.component.name, [], "")


def python_call(value: Any, name_of: Callable[[type], str]) -> Call:
    if isinstance(value, Expression):
        return f"{name_of(value.machine)}(", [("", value.postfix), ("", value.variables)], ")"
    if not isinstance(value, Design):
        return repr(value), [], ""
    parts = [(f"{key}=", item) for key, item in value.values.items() if item is not None]
    return f"{name_of(value.component)}(", parts, ")"


def written(value: Any, call: Callable[[Any], Call], indent: int | None, taken: int = 0) -> str:
    """On one line if it fits or `indent` is None; otherwise with each part on its own."""
    opening, parts, closing = (
        ("[", [("", item) for item in value], "]") if isinstance(value, list) else call(value)
    )
    flat = opening + ", ".join(key + written(item, call, None) for key, item in parts) + closing
    if indent is None or not parts or indent + taken + len(flat) < WIDTH:
        return flat
    margin = " " * indent
    lines = (f"{margin}    {key}{written(v, call, indent + 4, len(key))},\n" for key, v in parts)
    return f"{opening}\n{''.join(lines)}{margin}{closing}"
