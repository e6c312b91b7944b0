"""heursmith designs optimisation algorithms from grammars, and exports them as Python modules.

The names in `__all__` and in `heursmith.plugin` are the public interface. Everything in the
subpackages is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .evaluators.runtime import Interrupted, Result
    from .files.errors import InputError
    from .problems.custom.plugins import load_plugin
    from .problems.rules import InfeasibleError, Instance
    from .studies.authoring import Grammar
    from .studies.catalogue import catalogue
    from .studies.comparison import Comparison, compare
    from .studies.contract import check_problem
    from .studies.evolving import Evolved, evolve
    from .studies.record import Study
    from .studies.reporting import report
    from .studies.solving import check, export, generate, read, solve
    from .studies.study import design

__all__ = [
    "Comparison",
    "Evolved",
    "Grammar",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Interrupted",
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
    ".evaluators.runtime": ("Interrupted", "Result"),
    ".files.errors": ("InputError",),
    ".problems.rules": ("InfeasibleError", "Instance"),
    ".studies.catalogue": ("catalogue",),
    ".studies.solving": ("check", "export", "generate", "read", "solve"),
    ".studies.comparison": ("Comparison", "compare"),
    ".problems.custom.plugins": ("load_plugin",),
    ".studies.authoring": ("Grammar",),
    ".studies.contract": ("check_problem",),
    ".studies.evolving": ("Evolved", "evolve"),
    ".studies.record": ("Study",),
    ".studies.reporting": ("report",),
    ".studies.study": ("design",),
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
