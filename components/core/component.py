"""How a component is declared. Checks, messages and the catalogue all come from this."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, NamedTuple

from ..native.structs import Struct
from .clock import Clock
from .model import Model
from .rng import Rng

# A parameter that names one of a problem's decisions. Kernels do not see it.
DecisionName = Annotated[str, None]


class Parameter(NamedTuple):
    """A field that a design may set. The default is design text, or None if there is none."""

    default: str | None
    help: str
    low: float
    high: float
    # Without this other parameter, it has no effect and is left out of the canonical text.
    needs: str
    hint: Any = None
    # What a formula may name, if not the `variables` of its component.
    variables: tuple[str, ...] = ()


def parameter(
    default: float | str | None,
    help: str,
    low: float = -math.inf,
    high: float = math.inf,
    needs: str = "",
) -> Any:
    return Parameter(None if default is None else str(default), help, low, high, needs)


class Component(Struct):
    """A part of a design, such as a crossover or a whole search.

    A subclass with `kind=` is an interface; one with `name=` can be written in a design. The
    first paragraph of its docstring is its help.
    """

    kind: ClassVar[str] = ""
    name: ClassVar[str] = ""
    citation: ClassVar[str] = ""
    # What the formula of a component that has one may name.
    variables: ClassVar[tuple[str, ...]] = ()
    parameters: ClassVar[dict[str, Parameter]] = {}

    rng: Rng
    clock: Clock
    model: Model

    def __init_subclass__(cls, kind: str = "", name: str = "", cite: str = "") -> None:
        # From Python 3.14 on, the first look at the annotations adds to the class's dict.
        own = {
            key: value._replace(hint=cls.__annotations__[key])
            for key, value in list(cls.__dict__.items())
            if isinstance(value, Parameter)
        }
        required_first = sorted(
            (cls.parameters | own).items(), key=lambda p: p[1].default is not None
        )
        cls.parameters = dict(required_first)
        cls.kind, cls.name, cls.citation = kind or cls.kind, name, cite
        super().__init_subclass__()

    @classmethod
    def validate(cls, values: dict[str, Any]) -> str | None:
        """What is wrong with these parameters taken together, if anything."""
        return None

    def parts(self) -> Iterator["Component"]:
        for key in self.parameters:
            value = getattr(self, key)
            for item in value if isinstance(value, list) else [value]:
                if isinstance(item, Component):
                    yield item

    def attach(self, model: Any) -> None:
        """Join a run: this component and all its parts."""
        self.model, self.rng, self.clock = model, model.rng, model.clock
        for part in self.parts():
            part.attach(model)
        self.prepare()

    def prepare(self) -> None:
        """Allocate scratch space. Called once per run, after the parts are prepared."""
