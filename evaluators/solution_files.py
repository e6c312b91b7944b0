"""Writes a result to a file, in the format that the file's suffix asks for."""

import json
from pathlib import Path

from ..files.atomic import write_text
from ..files.errors import InputError
from ..files.text import FilePath
from ..problems.rules import Instance, Rules
from .runtime import Result


def check_output(rules: Rules, path: FilePath) -> None:
    """Fail before a search, rather than after it."""
    if Path(path).suffix.lower() not in (".json", *rules.formats):
        endings = " or ".join((".json", *rules.formats))
        raise InputError(f"the name of a {rules.name} solution ends in {endings}", path)


def write_result(rules: Rules, instance: Instance, result: Result, path: FilePath) -> None:
    as_text = rules.formats.get(Path(path).suffix.lower())
    write_text(
        path, as_text(instance, result.solution) if as_text else json.dumps(result.as_dict()) + "\n"
    )
