"""Turns what users name into designs."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from ...files.text import FilePath, read_text
from ...grammars.shipped import find_design, named_designs
from ...problems.problem import Problem
from .checker import check_design
from .design import Design
from .syntax import MAX_DESIGN_CHARACTERS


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


def design_labels(designs: Sequence[FilePath]) -> dict[str, FilePath]:
    """A short name for each design, or its whole name where that is needed to tell them apart."""
    whole = list(dict.fromkeys(os.fspath(design) for design in designs))
    short = [" ".join(name.split())[:30] if "(" in name else Path(name).stem for name in whole]
    return {
        brief if short.count(brief) == 1 else name: name
        for brief, name in zip(short, whole, strict=True)
    }
