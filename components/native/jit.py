"""Compiles kernels with numba, on first use."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from .binding import use_cache
from .cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
KERNEL_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function on first use. It releases the GIL and may not allocate.

    Without allocation there is no reference counting, whose atomic writes would make threads
    that share an instance wait for each other.
    """
    compiled = numba.njit(function, **KERNEL_OPTIONS | options)
    compiled.kernel_options = KERNEL_OPTIONS | options
    use_cache(compiled, KernelCache(compiled))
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
