"""Structs: named, typed state that Python sets up and kernels read and write in place.

A struct is an array of 8-byte words, passed to kernels as one pointer. Its annotated attributes
are its fields. Each `@method` has a word too, holding the address of its machine code, so a
template calls whatever operator it is given without being compiled again.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, NamedTuple, Self, get_args, get_origin

import numpy as np
from numba import types

from .binding import Layout, Slot, StructType, declare_struct
from .compiler import machine_code
from .jit import Function, kernel
from .linking import EntryCompiler

# A float that another thread writes while a kernel runs.
Volatile = Annotated[float, "volatile"]
PythonOnly = Annotated[Any, None]
# Keeps structs of different threads out of each other's cache lines.
PADDING_WORDS = 8


class Method(NamedTuple):
    """A compiled method, and the struct that defines it."""

    compiled: Any
    owner: "type[Struct]"

    def signature(self, receiver: types.Type) -> Any:
        hints = dict(self.compiled.py_func.__annotations__)
        result = hints.pop("return")
        returned = receiver if result is Self else native_type(result)
        return returned(receiver, *map(native_type, hints.values()))

    def address(self, name: str, hooks: Callable[[Any], Any] | None = None) -> int:
        """It is compiled for the signature that the method was first declared with."""
        if hooks is None and hasattr(self.compiled, "is_hooked"):
            return 0
        signature = self.owner._layout.methods[name].type(self.owner._numba_type_)
        # An override of a method that returns Self may return another struct.
        returned = self.compiled.py_func.__annotations__.get("return")
        if isinstance(returned, type) and issubclass(returned, Struct):
            signature = native_type(returned)(*signature.args)
        return machine_code(hooks(self.compiled) if hooks else self.compiled, signature)


def method(function: Function) -> Function:
    """A kernel that other kernels call through the struct, and that subclasses may override."""
    compiled: Any = kernel(function, EntryCompiler)
    compiled.is_method = True
    return compiled


def hooked(function: Function) -> Function:
    """A method that calls hooks. It has no code until its struct is given those by `bind`."""
    compiled: Any = kernel(function, EntryCompiler, _nrt=True)
    compiled.is_method = compiled.is_hooked = True
    return compiled


def native_type(hint: Any) -> types.Type:
    """The numba type that an annotation stands for."""
    if hint in (int, float, bool, None, Volatile):
        return {int: types.int64, bool: types.boolean, None: types.none}.get(hint, types.float64)
    if get_origin(hint) is Annotated:
        return hint.__metadata__[0]
    if get_origin(hint) is list:
        return types.Array(native_type(get_args(hint)[0]), 1, "C")
    # `Kind | None` is a pointer that may be null: kernels test it with `if`.
    return (get_args(hint) or [hint])[0]._numba_type_


@functools.cache
def entry_point(compiled: Any) -> Callable[..., Any]:
    """A kernel for Python to call, compiled once for all structs of the kinds that it names."""
    hints = [hint for name, hint in compiled.py_func.__annotations__.items() if name != "return"]
    return compiled.twin.compile(tuple(map(native_type, hints)))


class Field:
    """Python's view of one field."""

    def __init__(self, name: str, slot: Slot) -> None:
        self.name, self.word, self.type = name, slot.word, slot.type
        # Worked out here, since `isinstance` is slow on numba's types.
        families = (types.Float, StructType, types.Array, types.Integer, types.Boolean)
        self.family = next((family for family in families if isinstance(slot.type, family)), None)
        self.form = None
        if self.family is types.Array and not isinstance(slot.type.dtype, StructType):
            self.form = np.dtype(str(slot.type.dtype)), slot.type.ndim, True

    def __get__(self, struct: "Struct | None", owner: type) -> Any:
        if struct is None:
            return self
        if self.family is types.Float:
            return float(struct._words.view(np.float64)[self.word])
        if self.family in (types.Integer, types.Boolean):
            return int(struct._words[self.word])
        return struct.__dict__.get(self.name)

    def __set__(self, struct: "Struct", value: Any) -> None:
        words, family = struct._words, self.family
        if family is types.Float:
            words.view(np.float64)[self.word] = value
        elif family is StructType:
            words[self.word] = 0 if value is None else value._address
        elif family is types.Array:
            array = value
            if self.form is None:
                array = np.array([item._address for item in value], np.int64)
                struct.__dict__[f"{self.name} addresses"] = array
            elif (array.dtype, array.ndim, array.flags.c_contiguous) != self.form:
                raise TypeError(f"{self.name} must be {self.type}, not {array.ndim}d {array.dtype}")
            words[self.word : self.word + 1 + array.ndim] = (array.ctypes.data, *array.shape)
        else:
            words[self.word] = value
        # Kernels hold bare addresses: this reference keeps the memory behind them alive.
        struct.__dict__[self.name] = value


class Struct:
    """Subclasses declare fields by annotation. Fields start as zero, null or empty. An attribute
    that is annotated as `PythonOnly` is none."""

    _numba_type_: ClassVar[StructType]
    _layout: ClassVar[Layout] = Layout({}, {}, 0)
    _methods: ClassVar[dict[str, Method]] = {}
    _blank: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        fields, methods, size = (
            dict(cls._layout.fields),
            dict(cls._layout.methods),
            cls._layout.size,
        )
        cls._methods = dict(cls._methods)
        for name, hint in inspect.get_annotations(cls).items():
            is_field = getattr(hint, "__origin__", None) is not ClassVar
            if is_field and (kind := native_type(hint)) is not None:
                # A subclass may narrow an inherited field to a more specific struct.
                word = fields[name].word if name in fields else size
                fields[name] = Slot(word, kind, hint == Volatile)
                size = max(size, word + 1 + getattr(kind, "ndim", 0))
                setattr(cls, name, Field(name, fields[name]))
        for name, value in cls.__dict__.items():
            if getattr(value, "is_method", False):
                cls._methods[name] = Method(value, cls)
                if name not in methods:
                    methods[name] = Slot(size, cls._methods[name].signature)
                    size += 1
        cls._layout = Layout(fields, methods, size)
        cls._blank = None
        cls._numba_type_ = declare_struct(cls.__name__, cls._layout)

    def __init__(self, **values: Any) -> None:
        cls = type(self)
        if cls._blank is None:
            blank = np.zeros(cls._layout.size + 2 * PADDING_WORDS, np.int64)
            for name, slot in cls._layout.methods.items():
                blank[PADDING_WORDS + slot.word] = cls._methods[name].address(name)
            cls._blank = blank
        self._words = cls._blank.copy()[PADDING_WORDS:]
        self._address = self._words.ctypes.data
        for name, value in values.items():
            if name not in cls._layout.fields and not hasattr(cls, name):
                raise TypeError(f"{cls.__name__} has no field {name}")
            setattr(self, name, value)

    def bind(self, hooks: Callable[[Any], Any]) -> None:
        """Give the hooked methods their code."""
        for word, address in hooked_addresses(type(self), hooks).items():  # type: ignore[arg-type]
            self._words[word] = address


@functools.cache
def hooked_addresses(struct: Any, hooks: Callable[[Any], Any]) -> dict[int, int]:
    return {
        struct._layout.methods[name].word: declared.address(name, hooks)
        for name, declared in struct._methods.items()
        if hasattr(declared.compiled, "is_hooked")
    }
