"""Carries what a user's compiled function raises back to Python.

numba cannot format most values, and would pickle the exception's class into cached code. So
compiled code hands over only the values, and Python makes the exception of them.
"""

import ast
import ctypes
import dis
import pickle
from types import FunctionType
from typing import Any

from .frozen import named_values, nested_code, stand_in_module
from .rewriting import rewritten

# In the place of a name: the exception is a library function's, which numba has pickled.
PICKLED = "<pickled>"


class RaisedInKernel(Exception):
    """Making one gives an exception with the name of the user's class, whose arguments are the
    message, the file and the line."""

    # For each `raise`, by its place: the function that makes its exception.
    makers: dict[str, Any] = {}  # noqa: RUF012

    def __new__(cls, name: str, file: str, line: int, *values: Any) -> Any:
        try:
            if name == cls.__name__:
                error = cls.makers[values[0]](*values[1:])
                error = error() if isinstance(error, type) else error
            elif name == PICKLED:
                kind, arguments, _ = pickle.loads(ctypes.string_at(*values))
                error = kind(*(a for a in arguments if isinstance(a, str | int | float)))
                if kind is cls:
                    return error
            else:
                error = type(name, (Exception,), {})(*values)
        except Exception as other:
            error = other
        return type(type(error).__name__, (Exception,), {})(str(error), file, line)


def shared_exception() -> Any:
    """heursmith and exported solvers share cached code, which must find the class by one name."""
    home = stand_in_module("raising")
    RaisedInKernel.__module__ = home.__name__
    return vars(home).setdefault(RaisedInKernel.__name__, RaisedInKernel)


KERNEL_EXCEPTION = shared_exception()


def makes_text(node: ast.AST) -> bool:
    return any(
        isinstance(part, ast.JoinedStr)
        or isinstance(getattr(part, "value", None), str)
        or getattr(part, "id", getattr(part, "attr", "")) in ("str", "repr", "format", "tolist")
        for part in ast.walk(node)
    )


class ValueGatherer(ast.NodeTransformer):
    """Puts parameters in the place of the values that only the running function knows."""

    def __init__(self, variables: set[str]) -> None:
        self.variables = variables
        self.values: list[ast.expr] = []

    def visit(self, node: Any) -> Any:
        if not any(getattr(part, "id", None) in self.variables for part in ast.walk(node)):
            return node
        if isinstance(node, ast.keyword | ast.FormattedValue | ast.Tuple) or makes_text(node):
            return self.generic_visit(node)
        self.values.append(node)
        return ast.Name(f"_value{len(self.values) - 1}", ast.Load())


class RaiseDeferrer(ast.NodeTransformer):
    def __init__(self, function: FunctionType) -> None:
        self.file, self.scope = function.__code__.co_filename, named_values(function)
        codes = nested_code(function.__code__)
        self.variables = {name for c in codes for name in (*c.co_varnames, *c.co_cellvars)}

    def visit_Assert(self, node: ast.Assert) -> Any:
        error = ast.Call(ast.Name("AssertionError", ast.Load()), [node.msg] if node.msg else [], [])
        refusal = self.visit_Raise(ast.copy_location(ast.Raise(error), node))
        return ast.copy_location(ast.If(ast.UnaryOp(ast.Not(), node.test), [refusal], []), node)

    def visit_Raise(self, node: ast.Raise) -> ast.Raise:
        if node.exc is None:
            return node
        gatherer, place = ValueGatherer(self.variables), f"{self.file}:{node.lineno}"
        gatherer.generic_visit(node.exc)
        names = ", ".join(f"_value{index}" for index in range(len(gatherer.values)))
        maker: Any = ast.parse(f"lambda {names}: None", mode="eval")
        maker.body.body = node.exc
        code = compile(ast.fix_missing_locations(maker), self.file, "eval")
        KERNEL_EXCEPTION.makers[place] = eval(code, self.scope)
        kind = ast.Name("_kernel_exception", ast.Load())
        call = ast.Call(kind, [ast.Constant(place), *gatherer.values], [])
        return ast.copy_location(ast.Raise(call), node)


def with_deferred_raises(function: FunctionType) -> FunctionType:
    raising = dis.opmap["RAISE_VARARGS"]
    if not any(raising in code.co_code[::2] for code in nested_code(function.__code__)):
        return function
    variant = rewritten(function, RaiseDeferrer(function).visit)
    if variant is not function:
        variant.__globals__["_kernel_exception"] = KERNEL_EXCEPTION
    return variant
