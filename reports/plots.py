"""Pictures of solutions."""

import io
import sys
from pathlib import Path

from ..evaluators.running.results import Result, solution_with_front
from ..files.atomic import write_bytes
from ..files.errors import InputError, printable, quoted
from ..files.text import FilePath
from ..problems.problem import Problem
from ..problems.specification import Instance

PICTURE_FORMATS = (".png", ".svg", ".pdf")


def check_plot(problem: Problem, path: FilePath) -> None:
    if not problem.plot:
        raise InputError(
            f"{problem.name} is a plugin's problem, which has pictures only of a front"
        )
    if Path(path).suffix.lower() not in PICTURE_FORMATS:
        raise InputError(f"the name of a picture ends in {' or '.join(PICTURE_FORMATS)}", path)


def solution_picture(problem: Problem, instance: Instance, result: Result, kind: str) -> bytes:
    from matplotlib.figure import Figure

    from .fonts import add_fallback_fonts, no_glyph_warnings

    figure = Figure(figsize=(11, 6), layout="constrained")
    axes = figure.subplots()
    if problem.plot:
        problem.plot(instance, solution_with_front(result), axes)
    shown = f"hypervolume {result.objective:.6g}" if result.front else result.objective
    axes.set_title(printable(f"{instance.name[:80]}: {shown}"), parse_math=False)
    if lacking := add_fallback_fonts(figure):
        cause = f"no installed font has {quoted(lacking)}, so the picture shows boxes"
        print(f"note: {cause}; install one that does, such as Noto Sans", file=sys.stderr)
    picture = io.BytesIO()
    with no_glyph_warnings():
        figure.savefig(picture, format=kind, dpi=130)
    return picture.getvalue()


def write_plot(problem: Problem, instance: Instance, result: Result, path: FilePath) -> None:
    write_bytes(path, solution_picture(problem, instance, result, Path(path).suffix[1:].lower()))
