"""heursmith designs optimisation algorithms from grammars, and exports them as Python modules.

The names in `__all__` and in `heursmith.plugin` are the public interface. Everything in the
subpackages is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .authoring.catalogue import catalogue
    from .authoring.contract import check_problem
    from .calls.comparing import compare
    from .calls.designing import design
    from .calls.evolving import Evolved, evolve
    from .calls.exporting import export
    from .calls.grammar import Grammar
    from .calls.reporting import report
    from .calls.solving import check, generate, read, solve
    from .evaluators.running.results import BestSoFar, Interrupted, ObjectiveError, Result
    from .evaluators.targets.formula import Formula
    from .evaluators.targets.tree import Call, DesignText
    from .files.errors import InputError
    from .plugins.loading import load_plugin
    from .problems.specification import InfeasibleError, Instance
    from .reports.comparison import Comparison
    from .studies.record import Study

__all__ = [
    "BestSoFar",
    "Call",
    "Comparison",
    "DesignText",
    "Evolved",
    "Formula",
    "Grammar",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Interrupted",
    "ObjectiveError",
    "Result",
    "Study",
    "catalogue",
    "check",
    "check_problem",
    "compare",
    "design",
    "evolve",
    "export",
    "generate",
    "load_plugin",
    "read",
    "report",
    "solve",
]

# Imported on first use: numba and pandas each take a good part of a second.
_HOMES = {
    ".authoring.catalogue": ("catalogue",),
    ".authoring.contract": ("check_problem",),
    ".calls.comparing": ("compare",),
    ".calls.designing": ("design",),
    ".calls.evolving": ("Evolved", "evolve"),
    ".calls.exporting": ("export",),
    ".calls.grammar": ("Grammar",),
    ".calls.reporting": ("report",),
    ".calls.solving": ("check", "generate", "read", "solve"),
    ".evaluators.running.results": ("BestSoFar", "Interrupted", "ObjectiveError", "Result"),
    ".files.errors": ("InputError",),
    ".plugins.loading": ("load_plugin",),
    ".problems.specification": ("InfeasibleError", "Instance"),
    ".reports.comparison": ("Comparison",),
    ".evaluators.targets.formula": ("Formula",),
    ".evaluators.targets.tree": ("Call", "DesignText"),
    ".studies.record": ("Study",),
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version(__name__)
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home, __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
