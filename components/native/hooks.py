"""Puts a user's functions into kernels.

A hook is a kernel that stands for a user's function. Kernels call it by name. `Hooks` copies them
with the user's function in its place, so that it is merged into their loops.
"""

import builtins
from types import CellType, FunctionType, ModuleType
from typing import Any

from .compiler import Dispatcher, implementations
from .dialect import DIALECT_GENERATORS, DialectCompiler
from .frozen import code_digest, is_library, named_values, used_names
from .jit import KERNEL_OPTIONS, Kernel
from .linking import CalleeCompiler, EntryCompiler
from .raising import with_deferred_raises


def is_users(value: Any) -> bool:
    """A plain function, or one that its author gave to numba."""
    if hasattr(value, "py_func"):
        return not hasattr(value, "kernel_options")
    return isinstance(value, FunctionType) and not is_library(value)


class Copier:
    """Copies a function, and the functions that it calls, with their globals as they are now."""

    def __init__(self) -> None:
        self.copies: dict[Any, Any] = {}

    def wants(self, value: Any) -> bool:
        raise NotImplementedError

    def source(self, function: FunctionType, original: Any) -> FunctionType:
        return function

    def finished(self, copy: FunctionType, original: Any) -> Any:
        return copy

    def __call__(self, value: Any, names: tuple[str, ...] = ()) -> Any:
        """`names` are the attributes that may be read of a module."""
        if isinstance(value, ModuleType) and not is_library(value):
            module = ModuleType(value.__name__)
            for name in filter(vars(value).__contains__, names):
                others = tuple(other for other in names if other != name)
                setattr(module, name, self(vars(value)[name], others))
            return module
        if not callable(value) or not self.wants(value):
            return value
        if value not in self.copies:
            self.copy(value)
        return self.copies[value]

    def copy(self, original: Any) -> None:
        function = self.source(getattr(original, "py_func", original), original)
        code, scope = function.__code__, {"__name__": __name__, "__builtins__": vars(builtins)}
        cells = {name: CellType() for name in code.co_freevars}
        copy = FunctionType(code, scope, None, function.__defaults__, tuple(cells.values()))
        copy.__annotations__, copy.__kwdefaults__ = (
            function.__annotations__,
            function.__kwdefaults__,
        )
        self.copies[original] = self.finished(copy, original)
        names = tuple(used_names(function))
        for name, value in named_values(function).items():
            if name in cells:
                cells[name].cell_contents = self(value, names)
            else:
                scope[name] = self(value, names)


class Hooks(Copier):
    """A user's function may allocate, and its indices are checked, in its helpers too.

    With a `parent`, that copies whatever these replacements do not reach. Checking
    for overflow keeps loops from being vectorised, so it is done only where it is asked for.
    """

    def __init__(
        self,
        replacements: dict[Any, Any],
        parent: "Hooks | None" = None,
        checks_overflow: bool = False,
    ) -> None:
        super().__init__()
        self.checks_overflow: bool = parent.checks_overflow if parent else checks_overflow
        self.replacements, self.parent = replacements, parent
        self.known: dict[Any, Any] = (parent.known if parent else {}) | replacements
        self.reached: dict[Any, bool] = {}

    def reaches(self, value: Any) -> bool:
        """Whether a function is, or calls, a hook that is replaced here."""
        if not is_users(value) and not hasattr(value, "kernel_options"):
            return False
        if value not in self.reached:
            self.reached[value] = value in self.replacements
            if value in self.known:
                callees = [self.known[value]]
            else:
                callees = list(named_values(getattr(value, "py_func", value)).values())
            self.reached[value] = self.reached[value] or any(map(self.reaches, callees))
        return self.reached[value]

    def wants(self, value: Any) -> bool:
        if is_users(value):
            # One that is overloaded for numba is compiled by its overload.
            return hasattr(value, "py_func") or implementations(value) == [value]
        return self.reaches(value) or bool(self.parent and self.parent.wants(value))

    def copy(self, original: Any) -> None:
        if self.parent and not self.reaches(original):
            self.copies[original] = self.parent(original)
        elif original in self.known:
            self.copies[original] = self(self.known[original])
        else:
            super().copy(original)

    def source(self, function: FunctionType, original: Any) -> FunctionType:
        return with_deferred_raises(function) if is_users(original) else function

    def finished(self, copy: FunctionType, original: Any) -> Any:
        options = getattr(original, "kernel_options", None)
        if hasattr(original, "is_method"):
            return Kernel(copy, options or {}, EntryCompiler)
        compiler = CalleeCompiler if options else DialectCompiler
        if options is None:
            vars(copy)["checks_overflow"] = self.checks_overflow
            vars(copy)["dialect"] = [self.checks_overflow, *map(code_digest, DIALECT_GENERATORS)]
            options = KERNEL_OPTIONS | {"_nrt": True, "boundscheck": True, "forceinline": True}
            options["fastmath"] = getattr(original, "targetoptions", {}).get("fastmath", False)
        # Not cached: a method holds its callees, whose signatures may have a user's types in them.
        return Dispatcher(copy, targetoptions=dict(options), pipeline_class=compiler)
