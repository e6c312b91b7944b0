"""The components that a problem offers, found by kind and name."""

import importlib
import pkgutil
from collections.abc import Iterable, Iterator

from .control.adaptive import Adaptive
from .core.component import Component
from .core.operators import Operator


def declared_in(*packages: str) -> list[type[Component]]:
    """Every named component in these modules or packages."""
    modules = [importlib.import_module(package) for package in packages]
    modules += [
        importlib.import_module(found.name)
        for package in list(modules)
        for found in pkgutil.walk_packages(getattr(package, "__path__", []), f"{package.__name__}.")
    ]
    return [
        value
        for module in modules
        for value in vars(module).values()
        if isinstance(value, type)
        and issubclass(value, Component)
        and value.name
        and value.__module__ == module.__name__
    ]


# The modules that serve every problem, and those that serve any whose genes are a permutation.
GENERAL = ("templates", "start", "population", "trajectory", "random_keys")
PERMUTATIONS = tuple(
    f"encodings.orders.{name}" for name in ("crossovers", "decoders", "moves", "mutations", "ruin")
)


def general_components(*modules: str) -> list[type[Component]]:
    """What every problem has, and what these further modules or folders declare."""
    names = (*(f"search.{name}" for name in GENERAL), "control", *modules)
    return declared_in(*(f"{__package__}.{name}" for name in names))


class Registry:
    """A later component replaces an earlier one of the same kind and name."""

    def __init__(self, components: Iterable[type[Component]]) -> None:
        self._components = list({(c.kind, c.name): c for c in components}.values())
        self._by_slot: dict[type[Component], dict[str, type[Component]]] = {}

    def __iter__(self) -> Iterator[type[Component]]:
        return iter(self._components)

    def fitting(self, slot: type[Component]) -> dict[str, type[Component]]:
        """The components that may stand where this interface is expected, by name."""
        if slot not in self._by_slot:
            self._by_slot[slot] = {
                c.name: c
                for c in self._components
                if issubclass(c, slot) or (c is Adaptive and issubclass(slot, Operator))
            }
        return self._by_slot[slot]
