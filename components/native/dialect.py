"""Compiles a user's function so that it means what it does in Python, and says where it fails.

Whole numbers are worked out in 64 bits, whatever array they come from, and sorting is stable.
"""

import operator
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numba import extending, types
from numba.core import (
    callconv,
    cgutils,
    compiler,
    compiler_machinery,
    errors,
    imputils,
    ir_utils,
    lowering,
    typed_passes,
)
from numba.core import ir as numba_ir

from .linking import CalleeCompiler
from .raising import KERNEL_EXCEPTION, PICKLED

GROWING_OPERATORS = (operator.add, operator.sub, operator.mul, operator.pow, operator.lshift)
GROWING_CALLS = ("add", "subtract", "multiply", "square", "power", "outer")
# What gives one item of an array.
READS, READING_CALLS = ("getitem", "static_getitem", "pair_first"), ("min", "max", "amin", "amax")
CHECKED_OPERATORS = {operator.add: "sadd", operator.sub: "ssub", operator.mul: "smul"}
PAST_64_BITS = (
    "a whole number does not fit 64 bits (9.2e18); work in floats, as from `total = 0.0`, or in"
    " larger units"
)


def unchanged(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return imputils.impl_ret_borrowed(context, builder, signature.return_type, arguments[0])


@extending.intrinsic(prefer_literal=True)
def wide_number(typing: Any, value: Any) -> Any:
    return (types.int64(types.int64) if value == types.int32 else value_to(value)), unchanged


@extending.intrinsic(prefer_literal=True)
def wide_array(typing: Any, value: Any) -> Any:
    if not isinstance(value, types.Array) or value.dtype != types.int32:
        return value_to(value), unchanged

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.compile_internal(builder, lambda a: a.astype(np.int64), signature, arguments)

    return types.Array(types.int64, value.ndim, value.layout.replace("A", "C"))(value), generate


def value_to(kind: Any) -> Any:
    """The signature that takes and gives this type. Calling some types would do otherwise."""
    return types.Type.__call__(kind, kind)


class Widening(NamedTuple):
    """A call that was put into a block, and how to do without it."""

    block: Any
    statements: list[Any]
    bypass: Callable[[], Any]
    # numba works an array's operators out item by item, so they need only the wider type.
    for_type_only: bool

    def is_needed(self, kinds: Any) -> bool:
        call = self.statements[-1]
        return not self.for_type_only and kinds[call.target.name] != kinds[call.value.args[0].name]

    def take_out(self) -> None:
        self.block.body = [s for s in self.block.body if all(s is not t for t in self.statements)]
        self.bypass()


def called_name(function_ir: Any, value: Any) -> str:
    """Of a method or of one of NumPy's functions, if the value is a call of it."""
    if getattr(value, "op", None) != "call":
        return ""
    callee = ir_utils.guard(ir_utils.get_definition, function_ir, value.func)
    if isinstance(callee, numba_ir.Expr):
        return callee.attr if callee.op == "getattr" else ""
    name = getattr(getattr(callee, "value", None), "__name__", "")
    return name if name and vars(np).get(name) is callee.value else ""


def widen_block(state: Any, block: Any) -> list[Widening]:
    body: list[Any] = []
    widenings = []

    def temporary(loc: Any) -> Any:
        return numba_ir.Var(block.scope, ir_utils.mk_unique_var("$wide"), loc)

    def put_call(function: Any, source: Any, target: Any, bypass: Any, typing: bool) -> None:
        name, loc = temporary(source.loc), target.loc
        call = numba_ir.Assign(numba_ir.Expr.call(name, [source], (), loc), target, loc)
        body.extend([numba_ir.Assign(numba_ir.Global("wide", function, loc), name, loc), call])
        widenings.append(Widening(block, body[-2:], bypass, typing))

    def widen_operand(holder: Any, key: Any, loc: Any, typing: bool) -> None:
        narrow, holder[key] = holder[key], temporary(loc)
        put_call(wide_array, narrow, holder[key], lambda: holder.__setitem__(key, narrow), typing)

    def widen_result(statement: Any) -> None:
        wide, statement.target = statement.target, temporary(statement.loc)
        put_call(
            wide_number, statement.target, wide, lambda: setattr(statement, "target", wide), False
        )

    for statement in block.body:
        value: Any = statement.value if isinstance(statement, numba_ir.Assign) else None
        loc = statement.loc
        kind, name = getattr(value, "op", None), called_name(state.func_ir, value)
        if kind == "binop" and value.fn in GROWING_OPERATORS:
            widen_operand(value._kws, "lhs", loc, True)
        elif name in GROWING_CALLS and value.args:
            value.args = list(value.args)
            widen_operand(value.args, 0, loc, False)
        elif name == "argsort":
            stable = temporary(loc)
            body.append(numba_ir.Assign(numba_ir.Const("mergesort", loc), stable, loc))
            value.kws = list((dict(value.kws) | {"kind": stable}).items())
        body.append(statement)
        narrow = isinstance(value, numba_ir.Arg) and state.args[value.index] == types.int32
        if narrow or kind in READS or name in READING_CALLS:
            widen_result(statement)
    block.body = body
    return widenings


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class WideningPass(typed_passes.NopythonTypeInference):
    _name = f"widening_inference_{id(Widening)}"

    def run_pass(self, state: Any) -> bool:
        blocks = state.func_ir.blocks
        widenings = [found for block in blocks.values() for found in widen_block(state, block)]
        state.func_ir._definitions = ir_utils.build_definitions(blocks)
        try:
            super().run_pass(state)
        except errors.TypingError as error:
            # A variable may hold an array of 32 bits at one time, and a sum of such at another.
            take_out_widenings(state, widenings)
            try:
                super().run_pass(state)
            except errors.TypingError:
                raise error from None
        else:
            take_out_widenings(state, [w for w in widenings if not w.is_needed(state.typemap)])
        return True


def take_out_widenings(state: Any, widenings: list[Widening]) -> None:
    for widening in widenings:
        widening.take_out()
    state.func_ir._definitions = ir_utils.build_definitions(state.func_ir.blocks)


class LocatingLower(lowering.Lower):
    """An exception that is raised in the function gets its file and line."""

    locates_callee = False

    def init(self) -> None:
        super().init()
        lower, usual = self, type(self.context)

        class Convention(callconv.CPUCallConv):
            def return_user_exc(
                self, builder: Any, exc: Any, exc_args: Any = None, *rest: Any, **named: Any
            ) -> None:
                if exc and builder is lower.builder:
                    exc, exc_args = KERNEL_EXCEPTION, lower.located(exc, exc_args or ())
                super().return_user_exc(builder, exc, exc_args, *rest, **named)

            def return_status_propagate(self, builder: Any, status: Any) -> None:
                if builder is lower.builder and lower.locates_callee:
                    status = lower.located_status(self, status)
                super().return_status_propagate(builder, status)

        def get_env_manager(context: Any, builder: Any, *rest: Any, **named: Any) -> Any:
            """What hands an exception's values to Python has no environment for its constants."""
            if builder is lower.builder:
                return usual.get_env_manager(context, builder, *rest, **named)
            api = context.get_python_api(builder)
            return SimpleNamespace(add_const=api.serialize_object, read_const=api.unserialize)

        members = {"call_conv": property(Convention), "get_env_manager": get_env_manager}
        self.context.__class__ = type("LocatingContext", (usual,), members)

    def located(self, kind: type, values: Any) -> tuple[Any, ...]:
        return kind.__name__, self.loc.filename, self.loc.line, *values

    def lower_inst(self, statement: Any) -> None:
        """A user's helper knows its own lines; numba's version of a library function does not."""
        value: Any = getattr(statement, "value", None)
        callee = self.typeof(value.func.name) if getattr(value, "op", None) == "call" else None
        catches = self.func_ir.func_id.func.__code__.co_exceptiontable
        self.locates_callee = not (catches or isinstance(callee, types.Dispatcher))
        super().lower_inst(statement)

    def located_status(self, convention: Any, status: Any) -> Any:
        """Its exception is wrapped in one that holds the address and size of its pickle."""
        builder, word = self.builder, cgutils.intp_t
        slot = convention._get_excinfo_argument(builder.function)
        builder.store(status.excinfoptr, slot)
        with builder.if_then(status.is_user_exc):
            inner = builder.load(status.excinfoptr)
            address = builder.ptrtoint(builder.extract_value(inner, 0), word)
            size = builder.sext(builder.extract_value(inner, 1), word)
            values = (PICKLED, self.loc.filename, self.loc.line, address, size)
            kinds = (None, None, None, types.intp, types.intp)
            convention.set_dynamic_user_exc(builder, KERNEL_EXCEPTION, values, kinds)
        return status._replace(excinfoptr=builder.load(slot))

    def return_dynamic_exception(self, kind: type, values: Any, kinds: Any, loc: Any = None) -> Any:
        values, kinds = self.located(kind, values), (None, None, None, *kinds)
        super().return_dynamic_exception(KERNEL_EXCEPTION, values, kinds, loc)

    def lower_binop(self, result: Any, expression: Any, op: Any) -> Any:
        signature = self.fndesc.calltypes[expression]
        if not (
            vars(self.func_ir.func_id.func).get("checks_overflow")
            and op in CHECKED_OPERATORS
            and {result, *signature.args} == {types.int64}
        ):
            return super().lower_binop(result, expression, op)
        builder, names = self.builder, (expression.lhs.name, expression.rhs.name)
        operands = [
            self.context.cast(builder, self.loadvar(n), self.typeof(n), result) for n in names
        ]
        outcome = getattr(builder, f"{CHECKED_OPERATORS[op]}_with_overflow")(*operands)
        with cgutils.if_unlikely(builder, builder.extract_value(outcome, 1)):
            self.context.call_conv.return_user_exc(builder, OverflowError, (PAST_64_BITS,))
        return builder.extract_value(outcome, 0)


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class LocatingPass(typed_passes.NativeLowering):
    _name = f"locating_lowering_{id(LocatingLower)}"
    lowering_class = LocatingLower


class DialectCompiler(CalleeCompiler):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        own = {
            typed_passes.NativeLowering: LocatingPass,
            typed_passes.NopythonTypeInference: WideningPass,
        }
        pipeline.passes = [(own.get(step, step), text) for step, text in pipeline.passes]
        pipeline.finalize()
        return [pipeline]


# What shapes the machine code of a user's function.
DIALECT_GENERATORS: tuple[Any, ...] = (
    WideningPass.run_pass,
    Widening.is_needed,
    LocatingLower.init,
    LocatingLower.located,
    LocatingLower.lower_inst,
    LocatingLower.located_status,
    LocatingLower.return_dynamic_exception,
    LocatingLower.lower_binop,
)
