"""Turns what users name into instances."""

import glob
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..files.arguments import listed
from ..files.errors import InputError, printable
from ..files.tabular.sheet import TABLE_SUFFIXES
from ..files.text import FilePath, plain_name
from .layouts import Misfit
from .problem import Problem
from .specification import Instance


def load_instances(
    problem: Problem,
    sources: Any,
    layout: str | None = None,
    columns: Any = None,
    parameters: Any = None,
) -> list[Instance]:
    """From one source or several: files, folders, glob patterns, arrays or instances. A file of
    several instances gives them all."""
    return [
        instance
        for source in (sources if isinstance(sources, Iterator) else listed(sources))
        for item in (
            instance_files(problem, source, columns)
            if isinstance(source, str | os.PathLike)
            else [source]
        )
        for instance in problem.specification.load_all(item, layout, columns, parameters)
    ]


def instance_files(problem: Problem, source: FilePath, columns: Any = None) -> list[Path]:
    path = Path(source)
    if path.is_dir():
        files = [
            f
            for f in path.iterdir()
            if plain_name(f).suffix.lower() in problem.suffixes or not problem.suffixes
        ]
        # Excel keeps a lock file beside an open workbook.
        files = [file for file in files if file.is_file() and not file.name.startswith((".", "~$"))]
        if problem.suffixes and not all(map(is_table, files)):
            files = [
                file
                for file in files
                if not is_table(file) or holds_instance(problem, file, columns)
            ]
        missing = f"this folder holds no {' or '.join(problem.suffixes)} file"
    elif not path.exists() and re.search(r"[*?\[]", str(path)):
        files = [Path(match) for match in glob.glob(str(path), recursive=True)]  # noqa: PTH207
        missing = "no file matches this pattern"
    else:
        return [path]
    if not files:
        raise InputError(missing, path)
    return sorted(files)


def is_table(file: Path) -> bool:
    return plain_name(file).suffix.lower() in TABLE_SUFFIXES


def holds_instance(problem: Problem, file: Path, columns: Any) -> bool:
    """Beside the field's own files, a table may be a list of their best values."""
    try:
        problem.specification.load_all(file, None, columns)
    except Misfit as error:
        print(printable(f"note: left out {error}"), file=sys.stderr)
        return False
    except InputError:
        # Its fault is named when it is read, perhaps with a layout.
        pass
    return True


def generated_instances(
    problem: Problem, count: int, first_seed: int, size: int | list[int] | None
) -> list[Instance]:
    """Each kind in turn, at each size in turn. A design that has met only one size may spend its
    whole budget on a start at twice that."""
    kinds, usual = problem.kinds, problem.usual_size
    sizes = [size] if isinstance(size, int) else size or [usual, usual // 2, 2 * usual]
    return [
        problem.generate(
            kinds[index % len(kinds)],
            sizes[index // len(kinds) % len(sizes)],
            first_seed + index,
            None,
        )
        for index in range(count)
    ]


# How many instances are generated for each set, and the seed of the first.
GENERATED = {"train": (24, 1000), "validation": (24, 2000), "test": (10, 3000)}
