"""Makes a variant of a user's function from its source."""

import ast
import dis
import inspect
import linecache
import tokenize
from collections.abc import Callable
from types import CodeType, FunctionType
from typing import Any

from .frozen import named_values, nested_code

# How a call is spelt depends on the imports that were compiled along with it.
INCIDENTAL_OPERATIONS = ("PUSH_NULL", "EXTENDED_ARG", "NOP")


def instructions_of(code: CodeType) -> list[tuple[str, str]]:
    return [
        (
            step.opname.replace("LOAD_METHOD", "LOAD_ATTR"),
            "" if step.opcode in dis.hasjrel or inspect.iscode(step.argval) else repr(step.argval),
        )
        for part in nested_code(code)
        for step in dis.get_instructions(part)
        if step.opname not in INCIDENTAL_OPERATIONS
    ]


def code_of_definition(node: Any, like: CodeType, enclosed: tuple[str, ...] = ()) -> CodeType:
    """Of the variables that it does not set, all but the `enclosed` are global."""
    module: Any = ast.parse(f"def around({', '.join(enclosed)}): pass")
    module.body[0].body = [ast.Expr(node) if isinstance(node, ast.Lambda) else node]
    if not isinstance(node, ast.Lambda) and node.name not in enclosed:
        module.body[0].body.insert(0, ast.Global([node.name]))
    code = compile(ast.fix_missing_locations(module), like.co_filename, "exec", dont_inherit=True)
    around = next(filter(inspect.iscode, code.co_consts))
    return list(filter(inspect.iscode, around.co_consts))[-1]


def definition_of(code: CodeType) -> Any:
    """Its syntax tree. None if Python has no source for it, or only one that was edited since."""
    linecache.checkcache(code.co_filename)
    lines = linecache.getlines(code.co_filename)[code.co_firstlineno - 1 :]
    try:
        text = "".join(inspect.getblock(lines))
        indented = text[:1].isspace()
        tree = ast.parse("if True:\n" * indented + text)
        for node in ast.walk(ast.increment_lineno(tree, code.co_firstlineno - 1 - indented)):
            if isinstance(node, ast.FunctionDef | ast.Lambda):
                found = code_of_definition(node, code, code.co_freevars)
                if instructions_of(found) == instructions_of(code):
                    return node
    except (SyntaxError, tokenize.TokenError):
        pass
    return None


def rewritten(function: FunctionType, change: Callable[[Any], Any]) -> FunctionType:
    """`change` revises the syntax tree, whose lines stay those of the user's file. Without a
    source, this is the function as it is."""
    node = definition_of(function.__code__)
    if node is None:
        return function
    change(node)
    code = code_of_definition(node, function.__code__)
    variant = FunctionType(code, named_values(function), None, function.__defaults__)
    variant.__annotations__ = function.__annotations__
    variant.__kwdefaults__ = function.__kwdefaults__
    return variant
