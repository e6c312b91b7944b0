"""Runs a user's functions in Python with the arithmetic that they have when compiled.

NumPy would take the sum of two Booleans for their `or`, let whole numbers wrap around unnoticed,
and order ties as suits the processor.
"""

import ast
import copy
import operator
from types import FunctionType
from typing import Any

import numpy as np

from ...components.native.dialect import PAST_64_BITS
from ...components.native.frozen import is_library
from ...components.native.rewriting import rewritten
from ..compiling.counting import Uncompiled
from ..declaring.instances import widened

OPERATOR_NAMES = {ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Pow: "pow"}
ACCUMULATING_CALLS = ("sum", "cumsum", "prod", "cumprod", "add", "multiply", "square", "power")
WHOLE_TYPES = frozenset({bool, int, np.bool_, np.int32, np.int64})
WHOLE_LIMIT = 2**63


def arithmetic_call(method: str, arguments: list[Any], keywords: Any = ()) -> ast.Call:
    function = ast.Attribute(ast.Name("_arithmetic", ast.Load()), method, ast.Load())
    return ast.Call(function, arguments, list(keywords))


def has_node(tree: ast.AST, kind: Any) -> bool:
    return any(isinstance(node, kind) for node in ast.walk(tree))


class ArithmeticRewriter(ast.NodeTransformer):
    def __init__(self, thorough: bool) -> None:
        self.thorough = thorough

    def operation(self, node: Any, left: Any, right: Any, prefix: str = "") -> Any:
        """The call that takes an operator's place, if it needs one."""
        name = OPERATOR_NAMES.get(type(node.op))
        constants = [not has_node(side, ast.Name) for side in (left, right)]
        # Python works constants such as `2**63 - 1` out before numba sees them.
        if name and self.thorough and not all(constants):
            call = arithmetic_call("operate", [ast.Constant(name), left, right])
            call.args.append(ast.Constant(bool(prefix)))
        elif name in ("add", "sub") and not any(constants):
            call = ast.Call(ast.Name(f"_{prefix}{name}", ast.Load()), [left, right], [])
        else:
            return None
        return ast.copy_location(call, node)

    def visit_BinOp(self, node: ast.BinOp) -> Any:
        self.generic_visit(node)
        return self.operation(node, node.left, node.right) or node

    def visit_AugAssign(self, node: ast.AugAssign) -> Any:
        present = copy.deepcopy(node.target)
        present.ctx = ast.Load()
        self.generic_visit(node)
        call = self.operation(node, present, node.value, "i")
        # The target is worked out twice, so it must not call anything.
        if not call or has_node(present, ast.Call | ast.NamedExpr):
            return node
        return ast.copy_location(ast.Assign([node.target], call), node)

    def visit_Call(self, node: ast.Call) -> Any:
        self.generic_visit(node)
        name = getattr(node.func, "attr", getattr(node.func, "id", ""))
        if name != "argsort" and not (self.thorough and name in ACCUMULATING_CALLS):
            return node
        method = "sort" if name == "argsort" else "accumulate"
        call = arithmetic_call(method, [node.func, *node.args], node.keywords)
        return ast.copy_location(call, node)


def counting_booleans(function: Any, boolean: Any = np.bool_) -> Any:
    def operate(left: Any, right: Any) -> Any:
        if type(left) is boolean or type(left) is bool:
            left = np.int64(int(left))
        return function(left, right)

    return operate


QUICK_OPERATORS = {
    f"_{name}": counting_booleans(getattr(operator, name))
    for name in ("add", "sub", "iadd", "isub")
}


def is_whole_array(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind == "i"


def as_floats(value: Any) -> Any:
    return value.astype(float) if is_whole_array(value) else value


class Faithful(Uncompiled):
    """If `thorough`, its copies check for overflow, which takes several times as long. They then
    note the size of the `largest` whole number, and whether they `met_narrow` arrays."""

    def __init__(self, stand_ins: dict[Any, Any] | None = None, thorough: bool = True) -> None:
        super().__init__(stand_ins)
        self.thorough, self.met_narrow = thorough, False
        self.largest: float = 0

    def source(self, function: FunctionType, original: Any) -> FunctionType:
        return rewritten(function, ArithmeticRewriter(self.thorough).visit)

    def finished(self, copy: FunctionType, original: Any) -> Any:
        copy.__globals__.update(QUICK_OPERATORS, _arithmetic=self)
        return copy

    def note(self, number: float) -> None:
        if not -WHOLE_LIMIT <= number < WHOLE_LIMIT:
            raise OverflowError(PAST_64_BITS)
        self.largest = max(self.largest, abs(number))

    def operate(self, name: str, left: Any, right: Any, in_place: bool) -> Any:
        function = getattr(operator, name)
        if type(left) in WHOLE_TYPES and type(right) in WHOLE_TYPES:
            a, b = int(left), int(right)
            # Larger operands are unsigned, which are meant to wrap around.
            if a < WHOLE_LIMIT > b and (name != "pow" or b >= 0):
                exact = function(a, min(b, 64 + b % 2) if name == "pow" else b)
                if abs(exact) > self.largest:
                    self.note(exact)
                return exact if type(left) is type(right) is int else np.int64(exact)
        has_array = isinstance(left, np.ndarray) or isinstance(right, np.ndarray)
        rough = function(as_floats(left), as_floats(right)) if has_array else None
        if in_place:
            result = getattr(operator, f"i{name}")(left, right)
        else:
            a, b = widened(left), widened(right)
            self.met_narrow |= a is not left or b is not right
            result = function(a, b)
        if is_whole_array(result):
            self.note(np.abs(rough).max(initial=0))  # type: ignore[arg-type]
        return result

    def accumulate(self, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        owner = getattr(function, "__self__", None)
        of_numpy = isinstance(function, np.ufunc) or is_library(function) or is_whole_array(owner)
        result = function(*arguments, **keywords)
        writes = "out" in keywords or len(arguments) > getattr(function, "nin", 2)
        if of_numpy and not writes and (is_whole_array(result) or type(result) is np.int64):
            if is_whole_array(owner):
                function = getattr(as_floats(owner), function.__name__)
            floats = [
                np.array(a, float) if isinstance(a, list | tuple) else as_floats(a)
                for a in arguments
            ]
            self.note(np.abs(function(*floats, **keywords)).max(initial=0))
        return result

    def sort(self, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
        if function is np.argsort or isinstance(getattr(function, "__self__", None), np.ndarray):
            keywords["kind"] = "stable"
        return function(*arguments, **keywords)
