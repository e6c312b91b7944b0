"""A mistake in a user's function, in one line that names its file and line."""

import contextlib
import dis
import json
import re
import sys
import textwrap
import traceback
from collections.abc import Iterator
from types import CodeType, ModuleType
from typing import Any

import numpy as np

from ...components.native.compiler import COMPILE_ERRORS
from ...components.native.frozen import nested_code
from ...files.errors import InputError
from ..declaring.declaration import fault_in

REMEDIES = {
    "Untyped global name": "a global must be a number, an array, a tuple or a function",
    "Unknown attribute": "use the data's fields, and what numba supports of NumPy and math",
    "Cannot unify": "give each variable, and each return, one type",
    "Can't unify": "give each variable, and each return, one type",
    "getitem": "index arrays with whole numbers, and declare those as int or Ints",
}
SHOWN_LENGTH = 4000
USUAL_REMEDY = "keep to numbers, arrays, tuples and loops, and to what numba supports of NumPy"


@contextlib.contextmanager
def running_plainly(*functions: Any) -> Iterator[None]:
    """For calls in Python of copies of a user's functions, or of these `functions`."""
    try:
        with np.errstate(all="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        if not (place := users_frame(error, *functions)):
            raise
        raise raised_at(error, *place) from None


def raised_at(error: Exception, code: CodeType, line: int) -> InputError:
    return InputError(
        f"{code.co_name} raised {type(error).__name__}: {error}", code.co_filename, line
    )


def objective_fault(error: Exception, function: Any) -> InputError:
    """For what an objective in plain Python has raised."""
    code = getattr(function, "py_func", function).__code__
    return raised_at(error, *users_frame(error, function) or (code, code.co_firstlineno))


def with_solution(error: InputError, solution: Any) -> InputError:
    shown = textwrap.shorten(
        json.dumps(solution, ensure_ascii=False), SHOWN_LENGTH, placeholder=" ..."
    )
    told = InputError(f"{error.cause}, for the solution {shown}", error.source, error.line)
    vars(told)["solution"] = solution
    return told


def users_frame(error: BaseException, *functions: Any) -> tuple[CodeType, int] | None:
    """The innermost code of the user's that the error came through, and its line: that of a copy
    which we made, or that in the file of one of these functions."""
    codes = [getattr(getattr(f, "py_func", f), "__code__", None) for f in functions]
    files = set()
    places: list[Any] = []
    for frame, line in traceback.walk_tb(error.__traceback__):
        code, home = frame.f_code, frame.f_globals
        if code in codes:
            files.add(code.co_filename)
        # Only copies, and a notebook's functions, have globals without a file.
        if code.co_filename in files or "__file__" not in home:
            places.append((code, line))
    written = [place for place in places if place[0].co_filename != "<string>"]
    return (written or places or [None])[-1]


def located_cause(error: BaseException, *functions: Any) -> str:
    """For a message that is about something else, such as an instance file."""
    place = users_frame(error, *functions)
    where = f" (in {place[0].co_name}, {place[0].co_filename}:{place[1]})" if place else ""
    return f"{type(error).__name__}: {error}{where}"


@contextlib.contextmanager
def compiling(functions: list[Any], returns: str, other_way: str = "") -> Iterator[None]:
    """`functions` are the user's that may be compiled. `returns` says what is asked of them."""
    fault = None
    try:
        yield
    except (*COMPILE_ERRORS, NotImplementedError) as error:
        text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
        own = [function for function in functions if not is_foreign(function, functions[0])]
        fault = compile_fault(text, own, returns)
        fault = library_fault(functions, fault.line) or fault
    except (AssertionError, TypeError, ValueError) as error:
        # numba fails in many ways on code that was never meant for it.
        if isinstance(error, InputError) or not (fault := library_fault(functions)):
            raise
    # Raised out here, so that numba's pages are not shown as its context.
    if fault:
        raise with_other_way(fault, other_way)


def with_other_way(fault: InputError, other_way: str) -> InputError:
    return InputError(fault.cause + f"; {other_way}" * bool(other_way), fault.source, fault.line)


def home_package(value: Any) -> str:
    """That of an installed module, function or class; otherwise empty."""
    name = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    file = getattr(getattr(value, "__code__", None), "co_filename", "")
    file = file or getattr(sys.modules.get(str(name)), "__file__", None) or ""
    return (re.findall(r"-packages[/\\](\w+)", file) or [""])[-1]


def is_foreign(value: Any, function: Any) -> bool:
    """Whether it is of an installed library that numba does not know, and not the function's."""
    return home_package(value) not in ("", "numba", "numpy", "heursmith", home_package(function))


def library_fault(functions: list[Any], line: int | None = None) -> InputError | None:
    """At the first use of such a library in the user's own functions, or at that on a line."""
    for function in (own for own in functions if not is_foreign(own, functions[0])):
        for step in (
            s for code in nested_code(function.__code__) for s in dis.get_instructions(code)
        ):
            value = function.__globals__.get(step.argval) if step.opname == "LOAD_GLOBAL" else None
            original = getattr(value, "__name__", "")
            value = sys.modules.get(original, value) if isinstance(value, ModuleType) else value
            place = step.positions and step.positions.lineno
            if is_foreign(value, functions[0]) and line in (
                None,
                place,
                function.__code__.co_firstlineno,
            ):
                cause = f"numba cannot compile {function.__name__}: it uses {home_package(value)}"
                return InputError(f"{cause}; {USUAL_REMEDY}", function.__code__.co_filename, place)
    return None


def compile_fault(text: str, functions: list[Any], returns: str) -> InputError:
    codes = [function.__code__ for function in functions]
    places = re.findall(r'File "(.*)", line (\d+)|During: .* at (.*) \((\d+)\)', text)
    for file, line in ((a or c, int(b or d)) for a, b, c, d in places):
        name = re.split(r"[/\\]", file)[-1]
        around = [
            code
            for code in codes
            if code.co_filename.endswith(name)
            and code.co_firstlineno <= line <= max(row or 0 for *_, row in code.co_lines())
        ]
        if around:
            lines = [part.strip() for part in text.split("\n")]
            lines = [part for part in lines if part and not part.startswith("Failed in")]
            cause = lines[0]
            if cause.startswith("No implementation"):
                call = next((part for part in lines if part.startswith(">>>")), "")
                cause = f"it has no {call.removeprefix('>>> ')}"
            cause = re.sub(r"(?<=\w)_[0-9a-f]{8}\b", "", cause)[:200].rstrip(".")
            remedy = next((REMEDIES[key] for key in REMEDIES if key in cause), USUAL_REMEDY)
            cause = f"numba cannot compile {around[0].co_name}: {cause}; {remedy}"
            return InputError(cause, around[0].co_filename, line)
    if "During:" not in text:
        cause = text.strip().partition("\n")[0].partition(". Raised from")[0][:200].rstrip(".")
        return fault_in(functions[0], f"numba cannot compile this: {cause}; {USUAL_REMEDY}")
    return fault_in(functions[0], f"numba cannot compile this, or use what it returns: {returns}")
