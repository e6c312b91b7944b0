"""A choice between two designs, made before the run."""

from ...core.component import Component, parameter
from .search import Search


class ByBudget(Component, kind="choice", name="by_budget"):
    """One search for short runs, and another for long ones and for a budget of iterations. It can
    only be a whole design."""

    short: Search = parameter(None, "the search for short runs")
    long: Search = parameter(None, "the search for all others")
    up_to: float = parameter(1, "the most work, or seconds, of a short run", 0, 1e9)
    largest: int = parameter(0, "larger instances always get the second; 0: no limit", 0, 10**9)
    smallest: int = parameter(0, "smaller instances always get the second too", 0, 10**9)


SHORT_RUN_LIMITS = ("up_to", "largest", "smallest")


def is_short_run(length: float, size: int, up_to: float, largest: int, smallest: int) -> bool:
    """`length` is the run's budget, and `size` its instance's."""
    return length <= up_to and smallest <= size <= (largest or size)
