"""A user's problem: a data type, a reader and an objective."""

import math
import os
from collections.abc import Callable, Mapping
from typing import Any, get_type_hints

import numpy as np

from ..components.arrays import Floats, Ints
from ..components.clock import Clock, charge
from ..components.native.hooks import user_kernel
from ..components.native.jit import inline
from ..components.native.structs import Struct, method, native_type
from ..components.rng import Rng, uniform
from ..components.vectors.keys import KEY_STEPS, as_gene
from ..files.errors import InputError
from ..files.text import plain_name, read_text
from ..problems.specification import (
    InfeasibleError,
    Instance,
    InstanceModel,
    Solution,
    Specification,
    fingerprint_of,
)

# For an objective whose work is not stated.
NANOSECONDS_PER_ELEMENT = 10


class OrderData(Struct):
    @method
    def objective(self, solution: Ints) -> float:
        raise NotImplementedError


class KeyData(Struct):
    @method
    def objective(self, solution: Floats) -> float:
        raise NotImplementedError


class CustomInstance(Instance):
    """`fields` are those of the user's data type, as kernels take them."""

    def __init__(self, name: str, fields: dict[str, Any], size: int, price: float) -> None:
        self.name, self.fields, self.size, self.price = name, fields, size, price
        self.fingerprint = fingerprint_of(
            *fields.values(), [np.shape(value) for value in fields.values()]
        )


class CustomModel(InstanceModel):
    price: float

    def __init__(
        self, instance: CustomInstance, rng: Rng, clock: Clock, data: type[Struct]
    ) -> None:
        super().__init__(instance, rng, clock)
        self.price, self.data = instance.price, data(**instance.fields)


class OrderModel(CustomModel):
    data: OrderData

    @method
    def evaluate(self, genes: Ints) -> float:
        charge(self.clock, self.price)
        return comparable(self.data.objective(genes))


class KeyModel(CustomModel):
    data: KeyData
    keys: Floats

    def __init__(
        self, instance: CustomInstance, rng: Rng, clock: Clock, data: type[Struct]
    ) -> None:
        super().__init__(instance, rng, clock, data)
        self.keys = np.empty(self.size)

    @method
    def evaluate(self, genes: Ints) -> float:
        for i in range(len(genes)):
            self.keys[i] = genes[i] / KEY_STEPS
        charge(self.clock, self.price)
        return comparable(self.data.objective(self.keys))

    @method
    def randomise(self, genes: Ints) -> None:
        for i in range(len(genes)):
            genes[i] = as_gene(uniform(self.rng))
        charge(self.clock, 2.0 * len(genes))


@inline
def comparable(cost: float) -> float:
    """To the search, an infinite cost means that there is no solution yet."""
    return 1e290 if math.isnan(cost) else max(-1e290, min(cost, 1e290))


class CustomProblem:
    def __init__(
        self, function: Callable[..., float], name: str, data: Any, options: dict[str, Any]
    ) -> None:
        self.function, self.name, self.data, self.options = function, name, data, options
        self.keyed = options["encoding"] == "keys"
        try:
            self.hints = get_type_hints(data, include_extras=True)
            self.types = {field: native_type(self.hints[field]) for field in data._fields}
        except (AttributeError, KeyError):
            kinds = "int, float, Ints, Floats, IntTable or FloatTable"
            raise InputError(
                f"the data of {name} must be a NamedTuple whose fields are {kinds}"
            ) from None
        members = {"__annotations__": self.hints, "objective": user_kernel(function)}
        self.struct: Any = type(data.__name__, (KeyData if self.keyed else OrderData,), members)
        self.specification = Specification(
            name, self.load, self.model, self.solution, self.validate, {}
        )

    def __call__(self, data: Any, solution: Any) -> float:
        """The objective, in plain Python."""
        return self.function(data, solution)

    def load(self, source: Any, name: str = "unnamed") -> CustomInstance:
        if isinstance(source, CustomInstance):
            return source
        path = source if isinstance(source, str | os.PathLike) else None
        text = read_text(path) if path else ""
        try:
            data = self.options["read"](text) if path else source
            values = data if isinstance(data, Mapping) else data._asdict()
            fields = {
                field: converted(field, values[field], kind) for field, kind in self.types.items()
            }
            size = int(self.options["size"](self.data(**fields)))
            price = (
                self.options["work"](self.data(**fields))
                if self.options["work"]
                else NANOSECONDS_PER_ELEMENT * size
            )
        except Exception as error:
            raise InputError(
                f"this is no {self.name} instance: {type(error).__name__}: {error}", path
            ) from None
        if size < 1 or not price > 0:
            raise InputError("an instance needs a size of at least 1, and work above 0", path)
        return CustomInstance(plain_name(path).stem if path else name, fields, size, 10.0 + price)

    def model(self, instance: CustomInstance, rng: Rng, clock: Clock) -> CustomModel:
        return (KeyModel if self.keyed else OrderModel)(instance, rng, clock, self.struct)

    def solution(self, model: CustomModel) -> Solution:
        return (
            {"keys": (model.genes / KEY_STEPS).tolist()}
            if self.keyed
            else {"order": model.genes.tolist()}
        )

    def validate(self, instance: CustomInstance, solution: Solution) -> float:
        """The objective is worked out again, uncompiled."""
        key = "keys" if self.keyed else "order"
        values = solution.get(key)
        if (
            not isinstance(values, list)
            or len(values) != instance.size
            or not set(map(type, values)) <= {int, float}
        ):
            raise InfeasibleError(f"the solution needs {key!r}: {instance.size} numbers")
        if not (
            all(0 <= value < 1 for value in values)
            if self.keyed
            else sorted(values) == list(range(instance.size))
        ):
            raise InfeasibleError(
                "keys lie in [0, 1)" if self.keyed else "the order is no permutation of 0 to n - 1"
            )
        cost = float(
            self.function(
                self.data(**instance.fields),
                np.array(values, np.float64 if self.keyed else np.int32),
            )
        )
        if not math.isfinite(cost):
            raise InfeasibleError(f"the objective of this solution is {cost}")
        return int(cost) if cost.is_integer() else cost


def converted(field: str, value: Any, kind: Any) -> Any:
    given, dimensions = np.asarray(value), getattr(kind, "ndim", 0)
    array = np.array(given, str(getattr(kind, "dtype", kind)), order="C")
    if array.ndim != dimensions or not np.array_equal(array, given):
        raise ValueError(
            f"{field} must be {dimensions}-dimensional, fit {array.dtype} and hold no NaN"
        )
    return array if dimensions else array.item()


def problem(
    name: str,
    *,
    data: type,
    read: Callable[[str], Any],
    size: Callable[[Any], int],
    encoding: str = "permutation",
    work: Callable[[Any], float] | None = None,
    generate: Callable[[int, int], Any] | None = None,
    designs: Mapping[str, str] | None = None,
) -> Callable[[Callable[..., float]], CustomProblem]:
    """Declares the decorated `objective(data, solution)` as a problem to minimise.

    `read` makes a `data` of a file's text, and `size` counts its elements. A solution is an order
    of them or, with the encoding "keys", a number in [0, 1) for each. `work` gives the nanoseconds
    that the objective takes, `generate(size, seed)` makes random data, and `designs` are named
    baselines.
    """
    if encoding not in ("permutation", "keys"):
        raise InputError('the encoding is "permutation" or "keys"')
    options = {
        "read": read,
        "size": size,
        "encoding": encoding,
        "work": work,
        "generate": generate,
        "designs": dict(designs or {}),
    }
    return lambda function: CustomProblem(function, name, data, options)
