"""Hands a user's own types to kernels that were written without them."""

from typing import Any

from llvmlite import ir
from numba import extending, types

from .binding import load_field
from .structs import Struct


class Opaque(Struct):
    """A struct whose fields only a user's functions know."""


def viewer(struct: type[Struct]) -> Any:
    """A function for kernels that takes a struct to be of this class."""
    kind = struct._numba_type_

    @extending.intrinsic
    def view_as(typing: Any, pointer: Any) -> Any:
        return kind(pointer), lambda context, builder, signature, arguments: arguments[0]

    return view_as


@extending.intrinsic
def field_values(typing: Any, struct: Any) -> Any:
    """All fields of a struct, as a tuple."""
    fields = struct.layout.fields
    result = types.Tuple([slot.type for slot in fields.values()])

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [load_field(context, builder, struct, arguments[0], name) for name in fields]
        return context.make_tuple(builder, result, values)

    return result(struct), generate


def record_pointers(context: Any, builder: Any, table: Any, value: Any, row: Any, kind: Any) -> Any:
    """A record takes one word of a row for each of its members."""
    words = context.make_array(table)(context, builder, value).data
    first = builder.mul(row, row.type(len(kind)))
    return [
        builder.bitcast(
            builder.gep(words, [builder.add(first, row.type(index))]),
            context.get_data_type(member).as_pointer(),
        )
        for index, member in enumerate(kind)
    ]


@extending.intrinsic
def load_record(typing: Any, table: Any, row: Any, like: Any) -> Any:
    """The tuple of numbers in a row of a LongTable, with the types of `like`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointers = record_pointers(context, builder, table, arguments[0], arguments[1], like)
        return context.make_tuple(builder, like, [builder.load(pointer) for pointer in pointers])

    return like(table, types.int64, like), generate


@extending.intrinsic
def store_record(typing: Any, table: Any, row: Any, record: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointers = record_pointers(context, builder, table, arguments[0], arguments[1], record)
        for index, pointer in enumerate(pointers):
            builder.store(builder.extract_value(arguments[2], index), pointer)

    return types.none(table, types.int64, record), generate


@extending.intrinsic
def conformed(typing: Any, record: Any, like: Any) -> Any:
    """A tuple of numbers, converted to the types of `like`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = [
            context.cast(builder, builder.extract_value(arguments[0], index), given, wanted)
            for index, (given, wanted) in enumerate(zip(record, like, strict=True))
        ]
        return context.make_tuple(builder, like, values)

    fits = isinstance(record, types.BaseTuple) and len(record) == len(like)
    return (like(record, like), generate) if fits else None


@extending.intrinsic
def call_address(typing: Any, address: Any, number: Any) -> Any:
    """Calls the C function at an address, which takes and gives a whole number."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = arguments[0].type
        function = builder.inttoptr(arguments[0], ir.FunctionType(word, [word]).as_pointer())
        return builder.call(function, [arguments[1]])

    return types.int64(types.int64, types.int64), generate
