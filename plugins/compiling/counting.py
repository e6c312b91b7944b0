"""Runs a user's functions in plain Python and, to price them, counts their steps.

Steps are those of arrays, loops, branches and library calls, not of bytecode or the clock, so a
price is the same on every machine and in every Python.
"""

import ast
import builtins
import collections
import functools
import math
from collections.abc import Callable, Iterator
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from ...components.core.rng import draw
from ...components.native.frozen import is_library
from ...components.native.hooks import Copier, is_users
from ...components.native.rewriting import rewritten

# In nanoseconds. A read beside a recent one is likely to be one lane of a vector's.
SCATTERED_ACCESS, ADJACENT_ACCESS, LOOP_TURN, BRANCHING_CALL = 0.55, 0.07, 0.15, 0.4
ALLOCATION, ARRAY_ELEMENT, SORTED_ELEMENT = 35.0, 0.4, 3.0
SLOW_FUNCTIONS = {
    "draw": 2.0,
    "sqrt": 2.0,
    "hypot": 10.0,
    "pow": 15.0,
    "power": 15.0,
} | dict.fromkeys(
    ("exp", "log", "log2", "log10", "sin", "cos", "tan", "tanh", "atan2", "asin", "acos"), 8.0
)
# A comparison; and a branch that goes another way than it last did, and so is often mispredicted.
COMPARISON, TURNING_BRANCH = 0.3, 3.0
# A scattered access to an array of more bytes than this misses the nearer caches.
LARGE_ARRAY, DISTANT_ACCESS = 1 << 20, 4.0
RECENT_ACCESSES = 24
# Counting is slow, so a longer call is priced by how far its loops got in this many steps.
MOST_STEPS = 200_000


class Uncompiled(Copier):
    """Helpers run in Python too. `stand_ins` replace kernels of ours."""

    def __init__(self, stand_ins: dict[Any, Any] | None = None) -> None:
        super().__init__()
        self.copies.update(stand_ins or {})

    def wants(self, value: Any) -> bool:
        return is_users(value) or (hasattr(value, "py_func") and value in self.copies)


class EnoughSteps(BaseException):
    pass


class LibraryStandIn:
    def __init__(self, module: ModuleType, counter: "StepCounter") -> None:
        self.module, self.counter = module, counter

    def __getattr__(self, name: str) -> Any:
        value = self.counter(getattr(self.module, name))
        setattr(self, name, value)
        return value


class BranchMarker(ast.NodeTransformer):
    def visit_Compare(self, node: ast.Compare) -> Any:
        return marked("_compared", self.generic_visit(node))

    def visit_If(self, node: Any) -> Any:
        self.generic_visit(node)
        node.test = marked("_branched", node.test, ast.Constant(node.lineno))
        return node

    def visit_While(self, node: ast.While) -> Any:
        return self.visit_If(node)


def marked(name: str, node: Any, *rest: Any) -> Any:
    return ast.copy_location(ast.Call(ast.Name(name, ast.Load()), [node, *rest], []), node)


class StepCounter(Uncompiled):
    def __init__(self, stand_ins: dict[Any, Any] | None = None) -> None:
        super().__init__(stand_ins)
        self.nanoseconds, self.steps_left = 0.0, math.inf
        self.loops: list[CountedRange] = []
        self.recent: collections.deque[int] = collections.deque(maxlen=RECENT_ACCESSES)
        # By line, the way that a branch last went.
        self.branches: dict[int, bool] = {}
        self.array_type = type("CountedArray", (CountedArray,), {"counter": self})

    def add(self, nanoseconds: float) -> None:
        self.nanoseconds += nanoseconds
        self.steps_left -= 1
        if self.steps_left < 0:
            self.extrapolate()
            raise EnoughSteps

    def extrapolate(self) -> None:
        done, turns = 0.0, 1
        for loop in self.loops:
            turns *= len(loop)
            done += loop.turn / turns
        if done:
            before = self.loops[0].began
            self.nanoseconds = before + (self.nanoseconds - before) / done

    def price(self, function: Any, *arguments: Any) -> float:
        """Of one call. Arrays among the arguments may be changed."""
        self.nanoseconds, self.steps_left, self.loops = 1.0, MOST_STEPS, []
        self.recent.clear()
        self.branches.clear()
        try:
            self(function)(*map(self.counted, arguments))
        except EnoughSteps:
            pass
        finally:
            self.steps_left = math.inf
        return self.nanoseconds

    def counted(self, value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return value.view(self.array_type)
        if isinstance(value, tuple | list):
            items = list(map(self.counted, value))
            return value._make(items) if hasattr(value, "_make") else type(value)(items)
        return value

    def __call__(self, value: Any, names: tuple[str, ...] = ()) -> Any:
        if isinstance(value, ModuleType) and is_library(value):
            return LibraryStandIn(value, self)
        plain = callable(value) and not isinstance(value, type) and not hasattr(value, "py_func")
        if value is draw or (plain and (isinstance(value, np.ufunc) or is_library(value))):
            return self.library_call(value)
        return (
            self.counted(value) if isinstance(value, np.ndarray) else super().__call__(value, names)
        )

    def compared(self, result: Any) -> Any:
        self.add(COMPARISON)
        return result

    def branched(self, test: Any, line: int) -> bool:
        taken = bool(test)
        self.add(TURNING_BRANCH * (self.branches.get(line, taken) != taken))
        self.branches[line] = taken
        return taken

    def source(self, function: FunctionType, original: Any) -> FunctionType:
        return rewritten(function, BranchMarker().visit)

    def finished(self, copy: FunctionType, original: Any) -> Any:
        names = ("abs", "min", "max", "sum", "sorted", "round", "pow")
        copy.__globals__.update({name: self(getattr(builtins, name)) for name in names})
        copy.__globals__["range"] = lambda *bounds: CountedRange(range(*bounds), self)
        copy.__globals__.update(_compared=self.compared, _branched=self.branched)
        return copy

    def library_call(self, function: Callable[..., Any]) -> Callable[..., Any]:
        name = getattr(function, "__name__", "")

        def call(*arguments: Any, **keywords: Any) -> Any:
            plain = [a.view(np.ndarray) if isinstance(a, CountedArray) else a for a in arguments]
            result = function(*plain, **keywords)
            size = max((a.size for a in (*plain, result) if isinstance(a, np.ndarray)), default=0)
            each = SORTED_ELEMENT * math.log2(size + 1) if "sort" in name else ARRAY_ELEMENT
            self.add(SLOW_FUNCTIONS.get(name, 0.0) * max(1, size) + each * size + BRANCHING_CALL)
            self.add(ALLOCATION * isinstance(result, np.ndarray))
            return self.counted(result)

        return call


class CountedRange:
    def __init__(self, numbers: range, counter: StepCounter) -> None:
        self.numbers, self.counter = numbers, counter
        self.turn, self.began = 0, counter.nanoseconds

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[int]:
        loops = self.counter.loops
        loops.append(self)
        try:
            for turn, number in enumerate(self.numbers):
                self.turn = turn
                self.counter.add(LOOP_TURN)
                yield number
        finally:
            loops.remove(self)


class CountedArray(np.ndarray[Any, Any]):
    counter: StepCounter

    @functools.cached_property
    def address(self) -> int:
        return self.__array_interface__["data"][0]

    def count_access(self, key: Any, result: Any) -> None:
        keys, counter = key if isinstance(key, tuple) else (key,), self.counter
        if isinstance(result, np.ndarray):
            gathered = any(isinstance(part, np.ndarray | list) for part in keys)
            counter.add(ALLOCATION + 2 * ARRAY_ELEMENT * result.size if gathered else LOOP_TURN)
            return
        address = self.address + sum(map(int.__mul__, self.strides, map(int, keys)))
        adjacent = address - self.itemsize in counter.recent and address > self.address
        scattered = DISTANT_ACCESS if self.nbytes > LARGE_ARRAY else SCATTERED_ACCESS
        counter.add(ADJACENT_ACCESS if adjacent or address in counter.recent else scattered)
        counter.recent.append(address)

    def __getitem__(self, key: Any) -> Any:
        result = super().__getitem__(key)
        self.count_access(key, result)
        return result

    def __setitem__(self, key: Any, value: Any) -> None:
        target = self[key]
        self.counter.add(ARRAY_ELEMENT * np.asarray(target).size)
        self.view(np.ndarray)[key] = value

    def __iter__(self) -> Iterator[Any]:
        return (self[index] for index in CountedRange(range(len(self)), self.counter))

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **keywords: Any) -> Any:
        if "out" in keywords:
            keywords["out"] = tuple(map(np.asarray, keywords["out"]))
        function = ufunc if method == "__call__" else getattr(ufunc, method)
        return self.counter.library_call(function)(*inputs, **keywords)


def count_array_methods() -> None:
    for name in ("argmax", "argmin", "argsort", "astype", "copy", "cumsum", "dot", "fill", "sort"):

        def call(array: CountedArray, *arguments: Any, name: str = name, **keywords: Any) -> Any:
            return array.counter.library_call(getattr(np.ndarray, name))(
                array, *arguments, **keywords
            )

        setattr(CountedArray, name, call)


count_array_methods()
