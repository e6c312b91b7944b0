"""Writes what a script or a notebook has declared as a plugin's text, for export and for workers.

The text holds the declared functions and what they name, and nothing else of their surroundings.
"""

import ast
import builtins
import enum
import importlib
import inspect
import linecache
import sys
import textwrap
from types import ModuleType
from typing import Any, get_type_hints

import numpy as np

from ...components.native.frozen import named_values
from ...components.native.hooks import is_users
from ...files.errors import InputError
from ..declaring.fields import is_text

INTERFACE = "heursmith.plugin"


def transcript(declarations: list[Any]) -> str:
    writer = TranscriptWriter()
    for item in declarations:
        writer.add(item.function.__name__, item)
    imports = "\n".join(sorted(set(writer.imports)))
    return "\n\n\n".join(['"""What the user declared."""', imports, *writer.blocks]) + "\n"


class TranscriptWriter:
    def __init__(self) -> None:
        self.imports: list[str] = []
        self.blocks: list[str] = []
        self.values: dict[str, Any] = {}
        # The globals of the functions so far, among which a class's names are sought.
        self.scope: dict[str, Any] = {}
        self.interface = {id(v): k for k, v in vars(importlib.import_module(INTERFACE)).items()}

    def add(self, name: str, value: Any) -> None:
        if name in self.values:
            if self.values[name] is not value:
                raise unwritable(name, "has more than one meaning")
            return
        self.values[name] = value
        if isinstance(value, ModuleType):
            self.imports.append(f"import {value.__name__} as {name}")
        elif id(value) in self.interface and callable(value):
            self.imports.append(f"from {INTERFACE} import {self.interface[id(value)]} as {name}")
        elif hasattr(value, "functions") and name == value.function.__name__:
            self.add_declaration(value)
        elif is_written(value) and name == value.__name__:
            self.add_function(value, {})
        elif isinstance(value, type) and hasattr(value, "_fields") and name == value.__name__:
            self.add_record(value)
        elif is_local_class(value) and name == value.__name__:
            self.add_class(value)
        elif is_own(value):
            self.blocks.append(f"{name} = {self.literal(name, value)}")
        elif callable(value) and hasattr(value, "__name__"):
            module = getattr(value, "__module__", None) or "numpy"
            self.imports.append(f"from {module} import {value.__name__} as {name}")
        else:
            self.blocks.append(f"{name} = {self.literal(name, value)}")

    def add_declaration(self, item: Any) -> None:
        # Its decorators may name locals of a function that has since returned.
        parts = [*vars(item).values(), *item.functions.values()]
        known = {getattr(getattr(part, "function", part), "__name__", ""): part for part in parts}
        for function in dict.fromkeys(item.functions.values()):
            if function is not item.function and function.__name__ != "_":
                if self.values.get(function.__name__) is function:
                    continue
                self.values[function.__name__] = function
            self.add_function(function, known | {item.function.__name__: item})

    def add_function(self, function: Any, known: dict[str, Any]) -> None:
        function = getattr(function, "py_func", function)
        try:
            text = textwrap.dedent(inspect.getsource(function))
            tree = ast.parse(text)
        except (OSError, SyntaxError):
            raise unwritable(function.__name__, "has no source that Python can find") from None
        scope = known | function.__globals__ | named_values(function)
        self.scope |= function.__globals__
        nodes = list(ast.walk(tree))
        own = {node.arg for node in nodes if isinstance(node, ast.arg)} | set(
            function.__code__.co_varnames
        )
        in_decorators = {n for d in tree.body[0].decorator_list for n in ast.walk(d)}  # type: ignore[attr-defined]
        lambdas = {node.arg for node in in_decorators if isinstance(node, ast.arg)}
        for node in nodes:
            local = lambdas if node in in_decorators else own
            if isinstance(node, ast.Name) and node.id in scope and node.id not in local:
                self.add(node.id, scope[node.id])
        self.blocks.append(text.rstrip())

    def add_class(self, kind: type) -> None:
        """Such as an exception or an enumeration. `inspect` finds no class of a notebook."""
        home = sys.modules.get(kind.__module__)
        files = [*linecache.cache, getattr(home, "__file__", "")]
        for file in reversed([f for f in files if f == files[-1] or not is_imported(f)]):
            text = "".join(linecache.getlines(file))
            for node in ast.walk(ast.parse(text)) if f"class {kind.__name__}" in text else ():
                if isinstance(node, ast.ClassDef) and node.name == kind.__name__:
                    self.add_used(node, getattr(home, "__dict__", {}) | self.scope)
                    self.blocks.append(ast.unparse(node))
                    return
        raise unwritable(kind.__name__, "has no source that Python can find")

    def add_used(self, definition: ast.ClassDef, scope: dict[str, Any]) -> None:
        nodes = list(ast.walk(definition))
        names = [node for node in nodes if isinstance(node, ast.Name)]
        own = {node.arg for node in nodes if isinstance(node, ast.arg)} | set(dir(builtins))
        own |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
        for node in names:
            if node.id in scope and node.id not in own:
                self.add(node.id, scope[node.id])

    def lambda_text(self, name: str, function: Any) -> str:
        code = function.__code__
        tree = ast.parse("".join(linecache.getlines(code.co_filename)))
        texts = {
            ast.unparse(node)
            for node in ast.walk(tree)
            if isinstance(node, ast.Lambda)
            and node.lineno == code.co_firstlineno
            and compile(ast.Expression(node), "", "eval").co_consts[0].co_names == code.co_names
        }
        if len(texts) != 1:
            raise unwritable(name, "holds a lambda whose source is unclear; write it with def")
        for used, value in named_values(function).items():
            self.add(used, value)
        return texts.pop()

    def add_record(self, record: Any) -> None:
        self.imports.append("from typing import NamedTuple")
        hints, lines = get_type_hints(record, include_extras=True), []
        for field in record._fields:
            kind = self.interface.get(id(hints.get(field)))
            if kind:
                self.add(kind, hints[field])
            plain = (
                hints[field].__name__ if hints.get(field) in (int, float, bool, str) else "object"
            )
            plain = "list[str]" if plain == "object" and is_text(hints.get(field)) else plain
            default = record._field_defaults.get(field)
            given = "" if default is None else f" = {self.literal(field, default)}"
            lines.append(f"    {field}: {kind or plain}{given}")
        self.blocks.append("\n".join([f"class {record.__name__}(NamedTuple):", *lines]))

    def literal(self, name: str, value: Any) -> str:
        if is_own(value):
            own = getattr(value, "function", value).__name__
            if own == "<lambda>":
                return self.lambda_text(name, value)
            self.add(own, value)
            return own
        if isinstance(value, np.ndarray | np.generic):
            self.imports.append("import numpy")
            array = f"numpy.array({self.literal(name, value.tolist())}, {value.dtype.name!r})"
            return array if value.ndim else f"{array}[()]"
        if isinstance(value, list | tuple):
            items = "".join(f"{self.literal(name, item)}, " for item in value)
            if hasattr(value, "_fields"):
                self.add(type(value).__name__, type(value))
                return f"{type(value).__name__}({items})"
            return f"[{items}]" if isinstance(value, list) else f"({items})"
        if isinstance(value, dict):
            pairs = (f"{key!r}: {self.literal(name, item)}" for key, item in value.items())
            return f"{{{', '.join(pairs)}}}"
        if isinstance(value, slice | range):
            bounds = self.literal(name, (value.start, value.stop, value.step))
            return f"{type(value).__name__}{bounds}"
        if isinstance(value, np.dtype):
            self.imports.append("import numpy")
            return f"numpy.dtype({value.str!r})"
        if isinstance(value, enum.Enum):
            self.add(type(value).__name__, type(value))
            return f"{type(value).__name__}.{value.name}"
        if isinstance(value, float) and not np.isfinite(value):
            return f'float("{value}")'
        if (
            value is None
            or value is Ellipsis
            or type(value) in (bool, int, float, complex, str, bytes)
        ):
            return repr(value)
        raise unwritable(name, f"holds a {type(value).__name__}")


def is_own(value: Any) -> bool:
    """A declaration, a function or a class of the user's."""
    is_record = isinstance(value, type) and hasattr(value, "_fields")
    return is_record or is_local_class(value) or hasattr(value, "functions") or is_written(value)


def is_written(value: Any) -> bool:
    """A function of the user's, and not of an installed library."""
    home = sys.modules.get(getattr(value, "__module__", ""))
    return is_users(value) and "-packages" not in (getattr(home, "__file__", "") or "")


def is_local_class(value: Any) -> bool:
    """One that no other process can import."""
    return isinstance(value, type) and (value.__module__ == "__main__" or "<" in value.__qualname__)


def is_imported(file: str) -> bool:
    return any(getattr(m, "__dict__", {}).get("__file__") == file for m in [*sys.modules.values()])


def unwritable(name: str, cause: str) -> InputError:
    remedy = "put the problem in a file, and load that with load_plugin"
    return InputError(f"cannot write out what was declared, since {name} {cause}; {remedy}")
