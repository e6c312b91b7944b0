"""Compiles kernels with numba, on first use."""

import functools
import gc
from collections.abc import Callable
from typing import Any, TypeVar

from numba import config, types

from ...files.errors import InputError
from .cache import KernelCache
from .compiler import Dispatcher
from .linking import CalleeCompiler, EntryCompiler

Function = TypeVar("Function", bound=Callable[..., Any])
KERNEL_OPTIONS = {
    "nopython": True,
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
    "_nrt": False,
}


class JitDisabled(InputError):
    """Kernels work on bare memory, and cannot run as Python."""


def require_jit() -> None:
    if config.DISABLE_JIT:
        raise JitDisabled(
            "NUMBA_DISABLE_JIT is set, and a search runs only compiled: unset it. To debug your own"
            " functions, use `heursmith check-problem` or `heursmith check`, which call them in"
            " plain Python, where breakpoint() and print work"
        )


class Compiled(Dispatcher):
    def __init__(self, function: Any, options: dict[str, Any], compiler: Any) -> None:
        super().__init__(function, targetoptions=dict(options), pipeline_class=compiler)
        self._cache = KernelCache(self)

    def compile(self, signature: Any) -> Any:
        """numba makes millions of objects, and looking through them for garbage is slow."""
        require_jit()
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile(signature)
        finally:
            if collecting:
                gc.enable()


class Kernel(Compiled):
    """Other kernels call it. Python calls a twin, which is made only then."""

    @functools.cached_property
    def twin(self) -> Compiled:
        options = self.targetoptions | {"no_cpython_wrapper": False}
        return Compiled(self.py_func, options, EntryCompiler)

    def __call__(self, *arguments: Any) -> Any:
        return self.twin(*arguments)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """numba would compile it anew for each constant, and each width, of a number."""
        hints = [self.py_func.__annotations__.get(name) for name in self._compiler.pysig.parameters]
        return super().get_call_template(tuple(map(as_declared, arguments, hints)), keywords)


def as_declared(kind: Any, hint: Any) -> Any:
    """Unsigned numbers stay so, since they spare the check for counting from the end."""
    if hint in (int, float, bool):
        kind = types.unliteral(kind)
    if kind in (types.int32, types.int64) and hint in (int, float):
        return types.int64 if hint is int else types.float64
    return kind


def kernel(function: Function, compiler: Any = CalleeCompiler, **options: Any) -> Function:
    """Compile a function on first use. It releases the GIL and may not allocate.

    Without allocation there is no reference counting, whose atomic writes would make threads
    that share an instance wait for each other.
    """
    compiled: Any = Kernel(function, KERNEL_OPTIONS | options, compiler)
    compiled.kernel_options = KERNEL_OPTIONS | options
    return compiled


def inline(function: Function) -> Function:
    """A kernel so small, or so hot, that it is always merged into its callers."""
    return kernel(function, forceinline=True)


def view(function: Function) -> Function:
    """A kernel that returns part of an array, which numba allows only if it is inlined early."""
    return kernel(function, inline="always")


def glue(function: Function) -> Function:
    """An inline kernel between ours and a user's. It may hold what the user's allocates."""
    return kernel(function, forceinline=True, _nrt=True)
