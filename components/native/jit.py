"""Compiles kernels with numba and keeps them in a disk cache that cannot go stale."""

import functools
import hashlib
import importlib.util
import os
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


@functools.cache
def source_digest(file: str, package: str | None) -> str:
    """A hash of a source file and of all that it imports from its own package or ours.

    numba's own check sees only a kernel's file, and so misses edits to its callees.
    """
    source = Path(file).read_bytes() if Path(file).is_file() else os.urandom(16)
    digest = hashlib.sha256(source)
    for name in re.findall(rb"^from ((?:\.|heursmith)[\w.]*) import", source, re.MULTILINE):
        module = sys.modules.get(importlib.util.resolve_name(name.decode(), package))
        if module and module.__file__:
            digest.update(source_digest(module.__file__, module.__package__).encode())
    return digest.hexdigest()[:16]


def stable_module(namespace: dict[str, Any]) -> ModuleType:
    """A stand-in for a module, named after its source.

    Cached code refers to its module by name, which must be the same whether the file was
    imported, run as a script or loaded from a path.
    """
    digest = source_digest(namespace.get("__file__", ""), namespace.get("__package__"))
    name = f"heursmith_{digest}"
    return sys.modules.setdefault(name, ModuleType(name))


@functools.cache
def cache_folder() -> Path | None:
    """Where compiled kernels are kept, or None if that place cannot be written."""
    try:
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        folder = Path(
            os.environ.get("HEURSMITH_CACHE") or Path(base or Path.home() / ".cache", "heursmith")
        )
        folder /= f"numba-{numba.__version__}{'-checked' if numba.config.BOUNDSCHECK else ''}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function on first use. It releases the GIL and may not allocate.

    Without allocation there is no reference counting, whose atomic writes would make threads
    that share an instance wait for each other.
    """
    function.__module__ = stable_module(function.__globals__).__name__
    usual_options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
    compiled = numba.njit(function, **usual_options | options)
    folder = cache_folder()
    if folder and Path(function.__code__.co_filename).is_file():
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder / function.__module__)
        try:
            compiled.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual
    return compiled


def inline(function: Function) -> Function:
    """A kernel so small, or so hot, that it is always merged into its callers."""
    return kernel(function, forceinline=True)


def view(function: Function) -> Function:
    """A kernel that returns part of an array, which numba allows only if it is inlined early."""
    return numba.njit(function, inline="always")


def user_kernel(function: Function) -> Function:
    """A user's function as a struct's method. It may allocate, and its indices are checked."""
    compiled: Any = kernel(function, _nrt=True, boundscheck=True)
    compiled.is_method = True
    return compiled
