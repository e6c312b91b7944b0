"""Reaches numba's dispatcher, cache, events and errors.

With `binding`, `linking` and `dialect`, it is all that touches numba's private modules, which may
change.
"""

import contextlib
import functools
import io
import pickle
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any

from numba.core import caching, errors, event, registry, serialize

from .binding import STRUCT_LOWERINGS, StructMembers, StructType, lower_method
from .linking import EntryLibrary, rebuilt_kernel

NoCache, Dispatcher = caching.NullCache, registry.CPUDispatcher
COMPILE_ERRORS = (errors.NumbaError, errors.UnsupportedBytecodeError)


@functools.cache
def cpu_features() -> Any:
    return registry.cpu_target.target_context.codegen().magic_tuple()


def packed_kernel(result: Any) -> bytes | None:
    """None if the code holds an address of this process, as it does of a large global array."""
    return None if result.library.has_dynamic_globals else serialize.dumps(result._reduce())


class KernelUnpickler(pickle.Unpickler):
    """heursmith and each exported solver have a StructType of their own, but share kernels."""

    def find_class(self, module: str, name: str) -> Any:
        return StructType if name == "StructType" else super().find_class(module, name)


def unpacked_kernel(code: bytes, context: Any) -> Any:
    context.refresh()
    return rebuilt_kernel(context, *KernelUnpickler(io.BytesIO(code)).load())


def machine_code(compiled: Any, signature: Any) -> int:
    """The address of a kernel, compiled for this signature."""
    compiled.compile(signature)
    result = compiled.overloads[signature.args]
    return result.library.get_pointer_to_function(result.fndesc.llvm_func_name)


def implementations(value: Any) -> list[FunctionType]:
    """The Python functions of which numba makes the code for calling a value."""
    if isinstance(value, FunctionType):
        context = registry.cpu_target.typing_context
        context.refresh()
        overloads = getattr(context._lookup_global(value), "templates", ())
        return [value, *(t._overload_func for t in overloads if hasattr(t, "_overload_func"))]
    if hasattr(value, "class_type"):
        return [method.py_func for method in value.class_type.jit_methods.values()]
    # An intrinsic, a cfunc or a vectorised function.
    inner = getattr(getattr(value, "_dispatcher", None), "py_func", None)
    inner = inner or getattr(value, "_defn", None) or getattr(value, "_pyfunc", None)
    return [inner] if isinstance(inner, FunctionType) else []


# What shapes the machine code of kernels that do not name it.
CODE_GENERATORS: tuple[Any, ...] = (
    *STRUCT_LOWERINGS,
    lower_method,
    StructMembers.generic_resolve,
    EntryLibrary._optimize_final_module,
)


@contextlib.contextmanager
def timing_compiler(record: Callable[[float], None]) -> Iterator[None]:
    """`record` hears the seconds that went on compiling and loading kernels."""
    with event.install_timer("numba:compiler_lock", record):
        yield


@contextlib.contextmanager
def on_compile(tell: Callable[[str], None]) -> Iterator[None]:
    """`tell` hears the name of each function that is compiled."""

    class Listener(event.Listener):
        def on_start(self, begun: Any) -> None:
            tell(begun.data["dispatcher"].py_func.__qualname__)

        def on_end(self, _: Any) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
