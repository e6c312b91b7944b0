"""Prints docs/python.md, the reference of the public calls, from their docstrings."""

import inspect
import re

import heursmith
import heursmith.plugin

OPENING = """\
# Python reference

`python tools/reference.py` writes this page from the docstrings.

These names are the public interface, and keep working in later releases. Everything else,
including all subpackages, is private. A *problem* is a name, or the function under `@problem`. An
*instance* is a path, a [DataFrame](files.md#tables), arrays as the problem's page describes them,
or an `Instance`. A *design* is a name, a path or the text itself. Tables are pandas data frames.
"""
ARRAY_TYPES = """\
### Ints, Floats, IntTable, FloatTable, IntCube, FloatCube, Names

The types of a data field that is an array of one, two or three dimensions, or a list of texts.
`Ints` have 32 bits.
"""


def call_text(name, item):
    """Without annotations, which name private types."""
    signature = inspect.signature(item)
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    text = str(signature.replace(parameters=parameters, return_annotation=signature.empty))
    return name + re.sub(r"<class '(\w+)'>", r"\1", text)


def markdown(docstring):
    """A section such as `Args:` becomes a list."""
    text = re.sub(r"\n {8}", " ", inspect.cleandoc(docstring or ""))
    text = re.sub(r"(?m)^(Args|Attributes|Raises):$", r"\1:\n", text)
    return re.sub(r"(?m)^ {4}(\w+): ", r"- `\1`: ", text).replace("Args:", "Arguments:")


def member_lines(kind):
    for name, member in vars(kind).items():
        if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, property)):
            label = name if isinstance(member, property) else call_text(name, member)
            if member.__doc__:
                yield f"- `{label}`: {' '.join(member.__doc__.split())}"


def entry(name, item):
    item = getattr(item, "py_func", item)
    is_called = inspect.isfunction(item) or name in ("Grammar", "Study")
    call = f"`{call_text(name, item)}`" if is_called else ""
    members = "\n".join(member_lines(item)) if inspect.isclass(item) else ""
    blocks = f"### {name}", call, markdown(item.__doc__), members and f"It has:\n\n{members}"
    return "\n\n".join(filter(None, blocks)) + "\n"


def page():
    parts = [OPENING]
    for module in (heursmith, heursmith.plugin):
        names = [
            n for n in module.__all__ if not re.fullmatch("(Int|Float)(s|Table|Cube)|Names", n)
        ]
        parts += [f"## {module.__name__}\n"]
        parts += [
            entry(name, getattr(module, name))
            for name in sorted(names, key=str.islower, reverse=True)
        ]
    return "\n".join([*parts, ARRAY_TYPES])


if __name__ == "__main__":
    print(page(), end="")
