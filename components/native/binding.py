"""Teaches numba to read a struct's fields, to call its methods, and to copy within arrays."""

import hashlib
import sys
from types import ModuleType
from typing import Any, NamedTuple

from numba import extending, types
from numba.core import cgutils, imputils
from numba.core.typing import templates
from numba.np.arrayobj import populate_array


class Slot(NamedTuple):
    """Where a member lies, and a field's type or a method's signature for a given receiver."""

    word: int
    type: Any
    volatile: bool = False


class Layout(NamedTuple):
    fields: dict[str, Slot]
    methods: dict[str, Slot]
    size: int


LAYOUTS: dict[str, Layout] = {}
LOWERED_METHODS: set[str] = set()


class StructType(types.Type):
    """A pointer to a struct. It holds only a name, so that it pickles into numba's cache."""

    @property
    def layout(self) -> Layout:
        return LAYOUTS[self.name]


def declare_struct(name: str, layout: Layout) -> StructType:
    """The type is named after its layout, so code cached for another layout never matches."""
    shape = (
        [
            (field, slot.word, str(slot.type), slot.volatile)
            for field, slot in layout.fields.items()
        ],
        [(key, slot.word, str(slot.type(types.voidptr))) for key, slot in layout.methods.items()],
    )
    name = f"{name}_{hashlib.sha256(repr(shape).encode()).hexdigest()[:8]}"
    LAYOUTS[name] = layout
    for key in layout.methods.keys() - LOWERED_METHODS:
        LOWERED_METHODS.add(key)
        lower_method(key)
    return StructType(name)


def word_pointer(builder: Any, struct: Any, word: int, kind: Any) -> Any:
    return builder.bitcast(builder.gep(struct, [cgutils.intp_t(8 * word)]), kind.as_pointer())


def load_constant(builder: Any, struct: Any, word: int, kind: Any) -> Any:
    """Kernels never change a pointer or a shape; saying so lets LLVM lift the load out of loops."""
    value = builder.load(word_pointer(builder, struct, word, kind))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def load_array(context: Any, builder: Any, struct: Any, slot: Slot) -> Any:
    item = context.get_data_type(slot.type.dtype)
    item_size = cgutils.intp_t(context.get_abi_sizeof(item))
    shape = [
        load_constant(builder, struct, slot.word + 1 + axis, cgutils.intp_t)
        for axis in range(slot.type.ndim)
    ]
    strides = [item_size]
    for extent in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], extent))
    array = context.make_array(slot.type)(context, builder)
    data = load_constant(builder, struct, slot.word, item.as_pointer())
    populate_array(array, data, shape, strides, item_size, meminfo=None)
    return array._getvalue()


def load_field(context: Any, builder: Any, kind: StructType, struct: Any, name: str) -> Any:
    slot = kind.layout.fields[name]
    if isinstance(slot.type, types.Array):
        return load_array(context, builder, struct, slot)
    if isinstance(slot.type, StructType):
        return load_constant(builder, struct, slot.word, cgutils.voidptr_t)
    pointer = word_pointer(builder, struct, slot.word, context.get_data_type(slot.type))
    if slot.volatile:
        return builder.load_atomic(pointer, "monotonic", 8)
    return context.unpack_value(builder, slot.type, pointer)


def store_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    slot = signature.args[0].layout.fields[name]
    if isinstance(slot.type, types.Array | StructType):
        raise TypeError(f"a kernel may change what {name} holds, but not replace it")
    value = context.cast(builder, arguments[1], signature.args[1], slot.type)
    pointer = word_pointer(builder, arguments[0], slot.word, context.get_data_type(slot.type))
    context.pack_value(builder, slot.type, value, pointer)


def lower_method(name: str) -> None:
    @extending.lower_builtin((StructType, name), StructType, types.VarArg(types.Any))
    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        convention = context.call_conv
        function = convention.get_function_type(signature.return_type, signature.args)
        word = signature.args[0].layout.methods[name].word
        code = load_constant(builder, arguments[0], word, function.as_pointer())
        status, result = convention.call_function(
            builder, code, signature.return_type, signature.args, arguments
        )
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return result


class StructMembers(templates.AttributeTemplate):
    key = StructType

    def generic_resolve(self, kind: StructType, name: str) -> Any:
        if name in kind.layout.fields:
            return kind.layout.fields[name].type
        if name not in kind.layout.methods:
            return None
        full = kind.layout.methods[name].type(kind)
        declared = templates.signature(full.return_type, *full.args[1:], recvr=kind)

        class Call(templates.AbstractTemplate):
            key = (StructType, name)

            def generic(self, arguments: Any, keywords: Any) -> Any:
                return None if keywords or len(arguments) != len(declared.args) else declared

        return types.BoundFunction(Call, kind)


def unbox_struct(kind: StructType, struct: Any, unboxing: Any) -> Any:
    address = unboxing.pyapi.object_getattr_string(struct, "_address")
    pointer = unboxing.pyapi.long_as_voidptr(address)
    unboxing.pyapi.decref(address)
    return extending.NativeValue(pointer)


def is_present(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return cgutils.is_not_null(builder, arguments[0])


class StructTruth(templates.AbstractTemplate):
    key = bool

    def generic(self, arguments: Any, keywords: Any) -> Any:
        return types.boolean(*arguments) if isinstance(arguments[0], StructType) else None


def register_structs() -> tuple[Any, ...]:
    """Returns the functions that numba now calls. Each copy of this code has its own module for
    pickle to find StructType in, so that an exported solver and heursmith can share a process."""
    name = f"heursmith_{id(StructType)}"
    home = sys.modules.setdefault(name, ModuleType(name))
    StructType.__module__ = home.__name__
    vars(home)["StructType"] = StructType
    extending.register_model(StructType)(extending.models.OpaqueModel)
    extending.unbox(StructType)(unbox_struct)
    templates.infer_getattr(StructMembers)
    templates.infer_global(bool)(StructTruth)
    extending.lower_builtin(bool, StructType)(is_present)
    imputils.lower_getattr_generic(StructType)(load_field)
    imputils.lower_setattr_generic(StructType)(store_field)
    return unbox_struct, is_present, load_field, store_field


STRUCT_LOWERINGS = register_structs()


@extending.intrinsic
def memmove(typing: Any, target: Any, source: Any) -> Any:
    """Copy `source` to the start of `target`, which it may overlap."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        to, of = (context.make_array(source)(context, builder, value) for value in arguments)
        if context.enable_boundscheck:
            room = builder.add(to.nitems, cgutils.intp_t(1))
            cgutils.do_boundscheck(context, builder, of.nitems, room)
        cgutils.raw_memmove(builder, to.data, of.data, of.nitems, of.itemsize)

    return (
        (types.none(target, source), generate)
        if target == source == target.copy(layout="C")
        else None
    )
