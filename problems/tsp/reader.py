"""Makes a TSP instance of a file or of arrays."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...files.errors import InputError
from ...files.foreign import looks_like
from ...files.sizes import length_of
from ...files.text import FilePath, plain_name, read_text
from .instance import (
    MAX_CITIES,
    MAX_EXPLICIT_CITIES,
    NOT_A_TABLE,
    TOO_MANY_CITIES,
    TspInstance,
    plain_metric,
)
from .points_csv import parse_points
from .sizes import check_tsp_size
from .tsplib import TSPLIB_SIGN, parse_tsplib


def load_tsp(source: Any) -> TspInstance:
    if isinstance(source, TspInstance):
        return source
    if isinstance(source, str | os.PathLike):
        return read_tsp(source)
    return tsp_from_arrays(source)


def read_tsp(path: FilePath) -> TspInstance:
    text = read_text(path, check_size=lambda head, blocks: check_tsp_size(head, blocks, path))
    kind = looks_like(text)
    if kind not in (None, "a tsp instance"):
        raise InputError(f"this looks like {kind}, not a tsp instance", path)
    parse = parse_tsplib if TSPLIB_SIGN.search(text) else parse_points
    return parse(text, plain_name(path).stem, path)


def tsp_from_arrays(source: Any) -> TspInstance:
    """An array, or a dict with `points` or `distances` and perhaps `metric` and `name`."""
    fields = dict(source) if isinstance(source, Mapping) else {"array": source}
    name, metric = str(fields.pop("name", "unnamed")), fields.pop("metric", None)
    if list(fields) not in (["array"], ["points"], ["distances"]):
        raise InputError("give either 'points' or 'distances', and at most 'metric' and 'name'")
    ((key, values),) = fields.items()
    if length_of(values) > MAX_CITIES:
        raise InputError(TOO_MANY_CITIES)
    if length_of(values) > MAX_EXPLICIT_CITIES:
        width = values.shape[-1] if hasattr(values, "shape") else length_of(next(iter(values)))
        if key == "distances" or (key == "array" and width > 3):
            raise InputError(NOT_A_TABLE)
    try:
        data = np.asarray(values, np.float64)
    except (TypeError, ValueError):
        data = np.empty(0)
    if data.ndim != 2:
        raise InputError(
            "expected a path, or numbers in an array of shape (n, 2), (n, 3) or (n, n)"
        )
    if key == "array":
        key = "points" if data.shape[1] in (2, 3) else "distances"
        if key == "points" and np.array_equal(data, data.T) and not data.diagonal().any():
            raise InputError("this array is ambiguous: pass {'points': a} or {'distances': a}")
    if key == "distances":
        return TspInstance(name, "EXPLICIT", data)
    return TspInstance(name, str(metric).upper() if metric else plain_metric(data), data)
