"""One operation of a formula over a column of numbers, eight at a time.

It is written in LLVM's vectors, since a loop that LLVM vectorises by itself spends longer on checks
and remainders than on 50 numbers.
"""

import math
from typing import Any

from llvmlite import ir
from numba import extending, types

from .bytecode import LARGEST_RESULT, LOGARITHM, OPERATIONS

LANES = 8
VECTOR = ir.VectorType(ir.DoubleType(), LANES)


def call_llvm(builder: Any, name: str, result: Any, operand: Any) -> Any:
    kind = ir.FunctionType(result, [operand.type])
    declared = builder.module.globals.get(f"llvm.{name}")
    return builder.call(declared or ir.Function(builder.module, kind, f"llvm.{name}"), [operand])


def in_all_lanes(builder: Any, value: Any) -> Any:
    empty, places = ir.VectorType(value.type, LANES)(None), ir.VectorType(ir.IntType(32), LANES)
    return builder.shuffle_vector(
        builder.insert_element(empty, value, ir.IntType(32)(0)), empty, places(None)
    )


def loop_again(builder: Any, condition: Any, end: Any) -> None:
    """So few turns never repay unrolling, which has its own checks and remainders."""
    loop = builder.block
    branch = builder.cbranch(condition, loop, end)
    hint = builder.module.add_metadata(["llvm.loop.unroll.disable"])
    identity = builder.module.add_metadata([f"{builder.function.name} {loop.name}", hint])
    identity.operands = (identity, hint)
    branch.set_metadata("llvm.loop", identity)


def lane_results(builder: Any, name: str, a: Any, b: Any, c: Any) -> Any:
    """As `calculate` gives them."""
    zero, one, top, bottom = (
        VECTOR([x] * LANES) for x in (0.0, 1.0, LARGEST_RESULT, -LARGEST_RESULT)
    )

    def where(left: Any, relation: str, right: Any, then: Any, otherwise: Any) -> Any:
        return builder.select(builder.fcmp_ordered(relation, left, right), then, otherwise)

    def cut(value: Any) -> Any:
        value = where(value, "<", top, value, top)
        return where(value, ">", bottom, value, bottom)

    return {
        "+": lambda: cut(builder.fadd(a, b)),
        "-": lambda: cut(builder.fsub(a, b)),
        "*": lambda: cut(builder.fmul(a, b)),
        "/": lambda: cut(where(b, "==", zero, one, builder.fdiv(a, b))),
        "min": lambda: where(b, "<", a, b, a),
        "max": lambda: where(b, ">", a, b, a),
        "less": lambda: where(a, "<", b, one, zero),
        "abs": lambda: call_llvm(builder, "fabs.v8f64", VECTOR, a),
        "sqrt": lambda: call_llvm(
            builder, "sqrt.v8f64", VECTOR, call_llvm(builder, "fabs.v8f64", VECTOR, a)
        ),
        "square": lambda: cut(builder.fmul(a, a)),
        "choose": lambda: where(a, ">", zero, b, c),
    }[name]()


VECTOR_OPERATIONS = tuple(OPERATIONS)[:LOGARITHM]


@extending.intrinsic
def sweep_lanes(typing: Any, cells: Any, code: Any, count: Any, starts: Any, steps: Any) -> Any:
    """`starts` are those in `cells` of the result and of three operands. An operand's step is 1,
    or 0 if its first vector stands for all. The result gets `count` vectors, at least one."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(cells)(context, builder, arguments[0]).data
        _, operation, vectors, firsts, strides = arguments
        bases = [
            builder.bitcast(
                builder.gep(data, [builder.extract_value(firsts, k)]), VECTOR.as_pointer()
            )
            for k in range(4)
        ]
        paces = [builder.extract_value(strides, k) for k in range(3)]
        entry, end = builder.block, builder.append_basic_block()
        switch = builder.switch(operation, end)
        for index, name in enumerate(VECTOR_OPERATIONS):
            loop = builder.append_basic_block()
            switch.add_case(operation.type(index), loop)
            builder.position_at_end(loop)
            turn = builder.phi(vectors.type)
            operands = [
                builder.load(builder.gep(base, [builder.mul(turn, pace)]), align=8)
                for base, pace in zip(bases[1:], paces, strict=True)
            ]
            result = lane_results(builder, name, *operands)
            builder.store(result, builder.gep(bases[0], [turn]), align=8)
            following = builder.add(turn, turn.type(1))
            turn.add_incoming(turn.type(0), entry)
            turn.add_incoming(following, loop)
            loop_again(builder, builder.icmp_signed("<", following, vectors), end)
        builder.position_at_end(end)

    whole = types.int64
    return types.none(
        cells, whole, whole, types.UniTuple(whole, 4), types.UniTuple(whole, 3)
    ), generate


@extending.intrinsic
def lowest_lane(typing: Any, cells: Any, start: Any, count: Any) -> Any:
    """The place of the first lowest of `count` numbers from `start` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(cells)(context, builder, arguments[0]).data
        base = builder.bitcast(builder.gep(data, [arguments[1]]), VECTOR.as_pointer())
        whole, indices = arguments[2].type, ir.VectorType(arguments[2].type, LANES)
        limit, entry = in_all_lanes(builder, arguments[2]), builder.block
        loop, end = builder.append_basic_block(), builder.append_basic_block()
        builder.branch(loop)
        builder.position_at_end(loop)
        firsts = whole(0), indices(list(range(LANES))), VECTOR([math.inf] * LANES), indices(None)
        turn, places, least, best = state = [builder.phi(first.type) for first in firsts]
        values = builder.load(builder.gep(base, [turn]), align=8)
        lower = builder.fcmp_ordered("<", values, least)
        lower = builder.and_(lower, builder.icmp_signed("<", places, limit))
        following = (
            builder.add(turn, whole(1)),
            builder.add(places, indices([LANES] * LANES)),
            builder.select(lower, values, least),
            builder.select(lower, places, best),
        )
        for phi, first, then in zip(state, firsts, following, strict=True):
            phi.add_incoming(first, entry)
            phi.add_incoming(then, loop)
        done = builder.mul(following[0], whole(LANES))
        loop_again(builder, builder.icmp_signed("<", done, arguments[2]), end)
        builder.position_at_end(end)
        lowest = call_llvm(builder, "vector.reduce.fmin.v8f64", ir.DoubleType(), following[2])
        tied = builder.fcmp_ordered("==", following[2], in_all_lanes(builder, lowest))
        tied_places = builder.select(tied, following[3], limit)
        return call_llvm(builder, "vector.reduce.smin.v8i64", whole, tied_places)

    return types.int64(cells, types.int64, types.int64), generate
