"""Turns what users name into instances and designs."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..evaluators.checker import check_design
from ..evaluators.design import Design
from ..evaluators.syntax import MAX_DESIGN_CHARACTERS
from ..files.errors import InputError
from ..files.text import FilePath, plain_name, read_text
from ..grammars.shipped import find_design, named_designs
from ..problems.problem import Problem
from ..problems.rules import Instance
from .settings import listed


def load_design(problem: Problem, design: FilePath | None) -> Design:
    """From a shipped name, a file, or the text itself."""
    if (own := problem.own_designs.get(str(design or "default"))) is not None:
        return check_design(own, problem, design)
    if isinstance(design, str) and is_design_text(problem, design):
        return check_design(design, problem, "design")
    path = find_design("default" if design is None else design, problem.home)
    return check_design(read_text(path, 4 * MAX_DESIGN_CHARACTERS), problem, path)


def design_names(problem: Problem) -> list[str]:
    return list({**named_designs(problem.home), **problem.own_designs})


def is_design_text(problem: Problem, design: str) -> bool:
    if design.lower() in named_designs(problem.home) or os.path.exists(design):  # noqa: PTH110
        return False
    searches = {component.name for component in problem.registry if component.kind == "search"}
    return design in searches or re.match(r"(\s|#.*\n)*\w+\s*\(", design) is not None


def load_instances(problem: Problem, sources: Any) -> list[Instance]:
    """From one source or several: files, folders, glob patterns, arrays or instances."""
    return [
        problem.rules.load(item)
        for source in (sources if isinstance(sources, Iterator) else listed(sources))
        for item in (
            instance_files(problem, source) if isinstance(source, str | os.PathLike) else [source]
        )
    ]


def instance_files(problem: Problem, source: FilePath) -> list[Path]:
    path = Path(source)
    if path.is_dir():
        files = [
            f
            for f in path.iterdir()
            if plain_name(f).suffix.lower() in problem.suffixes or not problem.suffixes
        ]
        files = [file for file in files if file.is_file() and not file.name.startswith(".")]
        missing = f"this folder holds no {' or '.join(problem.suffixes)} file"
    elif not path.exists() and re.search(r"[*?\[]", str(path)):
        files = [Path(match) for match in glob.glob(str(path), recursive=True)]  # noqa: PTH207
        missing = "no file matches this pattern"
    else:
        return [path]
    if not files:
        raise InputError(missing, path)
    return sorted(files)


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


def design_labels(designs: Sequence[FilePath]) -> dict[str, FilePath]:
    """A short name for each design, or its whole name where that is needed to tell them apart."""
    whole = list(dict.fromkeys(os.fspath(design) for design in designs))
    short = [" ".join(name.split())[:30] if "(" in name else Path(name).stem for name in whole]
    return {
        brief if short.count(brief) == 1 else name: name
        for brief, name in zip(short, whole, strict=True)
    }
