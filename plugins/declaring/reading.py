"""From a file, tables or data in memory to the instances of a user's problem, and back."""

import inspect
import json
import os
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...files.errors import InputError, quoted, suggestion
from ...files.json_text import parse_json
from ...files.tabular.frame import is_frame
from ...files.text import plain_name, read_text
from ...problems.solutions import plain_values
from ..checking.faults import located_cause, users_frame
from .declaration import Declaration, fault_in
from .instances import CustomInstance, instance_of, is_data
from .sheets import Frames, fields_in, tables_in

INSTANCE_FORMAT, INSTANCE_KEY = 1, "heursmith_instance"
TABLE_FILES = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
WRITTEN_INSTANCE = re.compile(rf'(\s*+(#|//).*+)*+\s*+\{{\s*"{INSTANCE_KEY}"')


def load_instances_of(
    problem: Declaration, source: Any, name: str, parameters: Mapping[str, Any]
) -> list[CustomInstance]:
    """A reader may return a list. `parameters` go to the reader, or else take the place of the
    data's numbers."""
    path = source if isinstance(source, str | os.PathLike) else None
    name = plain_name(path).stem if path else name
    is_text = path and (problem.read or plain_name(path).suffix.lower() == ".json")
    if path and not (
        is_text or problem.read_tables or plain_name(path).suffix.lower() in TABLE_FILES
    ):
        remedy = (
            f"declare one with read=, or give a file that ends in .json, {', '.join(TABLE_FILES)}"
        )
        raise InputError(f"{problem.name} has no reader; {remedy}", path)
    text = read_text(path) if path and is_text else ""
    is_json = is_text and (not problem.read or WRITTEN_INSTANCE.match(text))
    is_tables = not is_text and (path or (problem.takes_frames and is_tabular(source)))
    reader = None if is_json else problem.read if is_text else is_tables and problem.read_tables
    keywords = reader_keywords(problem, reader, parameters, path)
    numbers = {key: value for key, value in parameters.items() if key not in keywords}
    tables: Any = tables_in(source) if is_tables else None
    try:
        if is_json:
            data = written_data(problem, parse_json(text, path))
        elif reader:
            data = reader(text if is_text else Frames(tables), **keywords)
        elif is_tables and problem.hints:
            data = fields_in(tables, problem.hints, {*numbers, *problem.data._field_defaults})
        elif is_tables:
            frames = Frames(tables, strict=True)
            data = frames.popitem()[1] if tables.is_lone else frames
        else:
            data = source
        is_list = reader and problem.hints and isinstance(data, list) and any(map(is_data, data))
        several = data if is_list else [data]
        names = [f"{name}:{number + 1}" for number in range(len(several))]
        instances = [
            instance_of(problem, item, own if len(several) > 1 else name, numbers)
            for item, own in zip(several, names, strict=True)
        ]
    except InputError as error:
        raise (error if error.source else InputError(error.cause, path)) from None
    except Exception as error:
        given = (reader, *problem.shaping_functions)
        cause = located_cause(error, *given)
        if not users_frame(error, *given) and hasattr(reader, "__code__"):
            place = fault_in(reader, "")
            cause += f" (in what is returned by the reader, {place.source}:{place.line})"
        if tables and isinstance(error, AttributeError | KeyError):
            cause += f"; a column may be missing: {tables.contents()}"
        cause = "the file is empty" if is_text and not text.strip() else cause
        raise InputError(f"this is no {problem.name} instance: {cause}", path) from None
    for instance in instances if is_tables else ():
        instance.notes, instance.frames = tables.notes(), None if path else source
    return instances


def is_tabular(source: Any) -> bool:
    several = isinstance(source, Mapping) and bool(source) and all(map(is_frame, source.values()))
    return several or is_frame(source)


def reader_keywords(
    problem: Declaration, reader: Any, parameters: Mapping[str, Any], path: Any
) -> dict[str, Any]:
    """Those of the parameters that the reader takes."""
    is_plain = hasattr(reader, "__code__")
    own = list(inspect.signature(reader).parameters.values())[1:] if is_plain else []
    taken = {p.name: p for p in own if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}
    known = [
        *taken,
        *(key for key, slot in problem.slots.items() if not hasattr(slot.type, "ndim")),
    ]
    for key in parameters:
        if key not in known:
            remedy = suggestion(key, dict.fromkeys(known)) if known else "it has none"
            raise InputError(f"{problem.name} has no parameter {quoted(key)}; {remedy}")
    for key, declared in taken.items():
        if declared.default is declared.empty and key not in parameters:
            raise InputError(f"{problem.name} needs its {key}; give it with --set {key}=...", path)
    return {key: value for key, value in parameters.items() if key in taken}


def written_data(problem: Declaration, content: Any) -> Any:
    """Of what `written_instance` gave, or of JSON that holds the data and nothing else."""
    if not (isinstance(content, dict) and INSTANCE_KEY in content):
        return content
    if content[INSTANCE_KEY] != INSTANCE_FORMAT:
        raise InputError(f"this has format {content[INSTANCE_KEY]}; a later heursmith reads it")
    if content["problem"] != problem.name:
        raise InputError(f"this is an instance of {content['problem']}, not of {problem.name}")
    shapes = content.get("arrays", {})
    fields = {key: np.reshape(content["data"][key], shape) for key, shape in shapes.items()}
    return content["data"] | fields if fields else content["data"]


def written_instance(problem: Declaration, instance: CustomInstance) -> str:
    data = instance.fields | instance.others if problem.hints else instance.others
    content = {INSTANCE_KEY: INSTANCE_FORMAT, "problem": problem.name, "data": plain_values(data)}
    if isinstance(data, dict):
        content["arrays"] = {k: v.shape for k, v in data.items() if isinstance(v, np.ndarray)}
    try:
        if problem.hints or not hasattr(data, "_fields"):
            return json.dumps(content) + "\n"
    except TypeError:
        pass
    remedy = "name an .xlsx file as --out" if instance.frames is not None else "save it yourself"
    raise InputError(f"JSON cannot hold the data of {problem.name}; {remedy}")
