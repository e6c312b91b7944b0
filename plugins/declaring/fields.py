"""The fields of a user's data: which of them kernels see, their checks, and their digest."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, get_args, get_type_hints

import numpy as np
from numba import types
from numpy.typing import NDArray

from ...components.native.records import Opaque
from ...components.native.structs import native_type
from ...files.arguments import refuse_masks
from ...files.errors import InputError, quoted
from ...files.tabular.cells import cell_text
from ...problems.specification import fingerprint_of

IntCube = Annotated[NDArray[np.int32], types.int32[:, :, ::1]]
FloatCube = Annotated[NDArray[np.float64], types.float64[:, :, ::1]]
Names = list[str]
DEEPEST_DATA = 12
PYTHON_REMEDY = "or declare the problem with python=True, which runs any Python, more slowly"


def is_native(hint: Any) -> bool:
    try:
        return native_type(hint) is not None
    except (AttributeError, IndexError, TypeError):
        return False


def is_text(hint: Any) -> bool:
    return hint is str or get_args(hint)[:1] == (str,)


def field_hints(data: Any, name: str, python: bool) -> dict[str, Any]:
    """Empty for data that is no NamedTuple, which only plain Python can have."""
    try:
        hints = get_type_hints(data, include_extras=True)
        hints = {key: hints.get(key, object) for key in data._fields}
    except (AttributeError, NameError, TypeError):
        hints = {}
    is_record = hasattr(data, "_fields") and len(hints) == len(data._fields)
    if not (python or (is_record and all(is_native(h) or is_text(h) for h in hints.values()))):
        kinds = "int, float, Ints, Floats, IntTable, FloatTable, IntCube, FloatCube or Names"
        cause = f"the data of {name} must be a NamedTuple whose fields are {kinds}"
        raise InputError(f"{cause}; make it one, {PYTHON_REMEDY}")
    return hints


def data_struct(data: Any, hints: dict[str, Any]) -> type[Opaque]:
    native = {key: hint for key, hint in hints.items() if is_native(hint)}
    return type(data.__name__ if hints else "Data", (Opaque,), {"__annotations__": native})


def converted(field: str, value: Any, kind: Any) -> Any:
    refuse_masks(value)
    refuse_cells(field, value, kind)
    given, dimensions = np.asarray(value), getattr(kind, "ndim", 0)
    with np.errstate(invalid="ignore"):
        array = np.array(given, str(getattr(kind, "dtype", kind)), order="C")
    if array.ndim != dimensions or not np.array_equal(array, given):
        raise ValueError(
            f"{field} must be {dimensions}-dimensional, fit {array.dtype} and hold no NaN"
        )
    return array if dimensions else array.item()


def refuse_cells(field: str, value: Any, kind: Any) -> None:
    """Of a table's column, or a whole table, names the first cell that is no fit number."""
    if not hasattr(value, "iloc"):
        return
    whole, source = "int" in str(kind), value.attrs.get("source")
    for title, column in value.items() if value.ndim > 1 else [(value.name, value)]:
        refuse_faults(column)
        cells = list(column.items())
        # One word makes text of a column's numbers too.
        for row, cell in sorted(cells, key=lambda pair: is_number_text(pair[1])):
            if isinstance(cell, str) or cell is None or cell != cell or (whole and cell % 1):
                found = quoted(str(cell)) if cell == cell and cell not in ("", None) else "empty"
                cause = f"{field} needs a {'whole ' * whole}number, but {title} is {found}"
                if source and isinstance(row, int):
                    raise InputError(cause, source, row)
                raise ValueError(f"{cause} in the row {row}")


def refuse_faults(column: Any) -> None:
    """What was wrong with a sheet's column matters once it is used."""
    faults = getattr(column, "attrs", {}).get("faults", {})
    if fault := faults.get(getattr(column, "name", None)):
        raise InputError(*fault)


def texts_in(values: Any) -> list[str]:
    """A gap in a column of numbers has made floats of them, and NaN of itself."""
    refuse_faults(values)
    return [cell_text(value) if isinstance(value, float) else str(value) for value in values]


def is_number_text(cell: Any) -> bool:
    return isinstance(cell, str) and re.fullmatch(r"[-+]?[0-9.,]+", cell) is not None


def data_digest(value: Any, depth: int = 0) -> str:
    """Of any data. It is the same in every process, as far as the data can be looked into."""
    if depth > DEEPEST_DATA or callable(value):
        return getattr(value, "__name__", type(value).__name__)
    if hasattr(value, "to_csv"):
        return fingerprint_of(value.to_csv())
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return fingerprint_of(value, value.shape)
    if isinstance(value, set | frozenset):
        return fingerprint_of(sorted(data_digest(item, depth + 1) for item in value))
    if isinstance(value, Mapping | list | tuple | np.ndarray):
        items = value.items() if isinstance(value, Mapping) else value
        return fingerprint_of([data_digest(item, depth + 1) for item in items])
    if hasattr(value, "__dict__"):
        public = {key: item for key, item in vars(value).items() if not key.startswith("_")}
        return data_digest(public, depth + 2)
    return re.sub(r" at 0x\w+", "", repr(value))
