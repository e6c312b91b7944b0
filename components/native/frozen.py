"""What numba freezes into a function's machine code: its bytecode, and every value it names."""

import dis
import enum
import hashlib
import inspect
import sys
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import types

from .compiler import implementations

LOAD_GLOBAL = dis.opmap["LOAD_GLOBAL"]
LIBRARIES = {*sys.stdlib_module_names, "llvmlite", "numba", "numpy"} - {"__main__"}
# Stands for a value that cannot be described, and ends the digest of all that depends on it.
UNDESCRIBED = "_undescribed"
MOST_NESTING = 30


def is_library(value: Any) -> bool:
    """A module or a definition that only an upgrade can change."""
    name = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    home = getattr(sys.modules.get(str(name)), "__file__", None)
    root = str(name).split(".")[0]
    # A user's own file may shadow a standard module.
    return root in LIBRARIES and (
        root not in sys.stdlib_module_names or not home or home.startswith(sys.base_prefix)
    )


def nested_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)


def used_names(function: FunctionType) -> list[str]:
    """Global names and attributes alike."""
    return sorted({name for code in nested_code(function.__code__) for name in code.co_names})


def global_names(code: CodeType) -> Iterator[str]:
    """`dis` finds the same, but would add much to the time that a warm start takes."""
    carried = 0
    for operation, argument in zip(code.co_code[::2], code.co_code[1::2], strict=True):
        if operation == LOAD_GLOBAL:
            yield code.co_names[(carried | argument) >> 1]
        carried = (carried | argument) << 8 if operation == dis.EXTENDED_ARG else 0


def named_values(function: FunctionType) -> dict[str, Any]:
    """Its globals, and the variables of the functions around it."""
    scope = function.__globals__
    names = {name for code in nested_code(function.__code__) for name in global_names(code)}
    values = {name: scope[name] for name in sorted(names) if name in scope}
    cells = zip(function.__code__.co_freevars, function.__closure__ or (), strict=True)
    return values | {name: cell.cell_contents for name, cell in cells}


def stand_in_module(digest: str) -> ModuleType:
    """Cached code refers to its module by name, which must be the same whether the file was
    imported, run as a script or loaded from a path."""
    name = f"heursmith_{digest}"
    return sys.modules.setdefault(name, ModuleType(name))


def digest_of(parts: list[Any]) -> str:
    text = repr(parts)
    return hashlib.sha256(text.encode()).hexdigest()[:20] + UNDESCRIBED * (UNDESCRIBED in text)


def code_digest(function: FunctionType) -> str:
    """A hash of all that the function's machine code depends on, its callees included.

    It is worked out once, so the function must be one whose globals stay as they are.
    """
    if "digest" not in vars(function):
        # What a recursive call sees.
        vars(function)["digest"] = function.__name__
        names = used_names(function)
        parts: list[Any] = [function.__qualname__, described(function.__defaults__, names)]
        parts += [described(function.__kwdefaults__, names)]
        parts += [(k, described(v, names)) for k, v in named_values(function).items()]
        for code in nested_code(function.__code__):
            constants = [c for c in code.co_consts if c is None or c is not function.__doc__]
            parts += [
                code.co_code,
                code.co_exceptiontable,
                code.co_names,
                code.co_varnames[: code.co_argcount],
            ]
            parts += [described(constant, []) for constant in constants]
            if "dialect" in vars(function):
                parts += [vars(function)["dialect"], code.co_filename, list(code.co_lines())]
        vars(function)["digest"] = digest_of(parts)
    return vars(function)["digest"]


def kernel_digest(compiled: Any) -> str:
    """This also names the kernel's module, so that two versions of it never share a symbol."""
    options = [(k, str(v)) for k, v in sorted(compiled.targetoptions.items())]
    digest = digest_of([code_digest(compiled.py_func), options, compiled.locals])
    compiled.py_func.__module__ = stand_in_module(digest).__name__
    return digest


def described(value: Any, names: list[str], above: tuple[Any, ...] = ()) -> Any:
    """Plain data that changes whenever the value does. `names` are the attributes that may be
    read."""
    if value is None or value is Ellipsis or type(value) in (bool, int, float, complex, str, bytes):
        return repr(value)
    if any(value is outer for outer in above):
        return "itself"
    if len(above) > MOST_NESTING:
        return UNDESCRIBED

    def inner(part: Any) -> Any:
        return described(part, names, (*above, value))

    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
    if isinstance(value, enum.Enum):
        return value.name, inner(value.value)
    if isinstance(value, tuple | list):
        return getattr(value, "_fields", isinstance(value, list)), list(map(inner, value))
    if isinstance(value, frozenset | set):
        return sorted(repr(inner(item)) for item in value)
    if isinstance(value, Mapping):
        return [(inner(key), inner(item)) for key, item in value.items()]
    if hasattr(value, "py_func"):
        return kernel_digest(value)
    if functions := [f for f in implementations(value) if not is_library(f)]:
        fields = getattr(getattr(value, "class_type", None), "struct", None)
        return list(map(code_digest, functions)), inner(fields)
    if isinstance(value, ModuleType | type) and not is_library(value):
        members = {name: getattr(value, name) for name in names if hasattr(value, name)}
        members |= getattr(value, "_field_defaults", {}) | dict(getattr(value, "__members__", {}))
        return getattr(value, "_fields", ()), inner(members)
    if isinstance(value, types.Type):
        return value.name
    if inspect.ismethod(value):
        return inner((value.__func__, value.__self__))
    if isinstance(value, CodeType) or inspect.isdatadescriptor(value):
        return type(value).__name__
    if isinstance(value, ModuleType) or (callable(value) and hasattr(value, "__name__")):
        # math.sqrt is not numpy.sqrt.
        return value.__name__, is_library(value) and getattr(value, "__module__", None)
    try:
        # What pickle would keep of it, as of a slice, a dtype or an object of the user's.
        state = value.__reduce_ex__(2)
        return inner([list(part) if isinstance(part, Iterator) else part for part in state])
    except Exception:
        return UNDESCRIBED
