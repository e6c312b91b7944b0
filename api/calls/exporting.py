"""The call that writes a design as a solver of its own."""

import sys
from pathlib import Path
from typing import Any

from ..evaluators.export.functions import functions_source
from ..evaluators.export.package import Package
from ..evaluators.export.recording import instance_file, recording, usual_instance
from ..evaluators.export.solver import solver_source
from ..evaluators.language.design import Design
from ..evaluators.language.sources import load_design
from ..files.atomic import write_text
from ..files.errors import InputError, printable
from ..files.text import FilePath
from ..plugins.table import ProblemName, find_problem
from ..problems.problem import Problem
from ..studies.history import History, history_of

USUAL_FILE = "solver.py"


def export(
    problem: ProblemName,
    design: FilePath | None = None,
    out: FilePath = USUAL_FILE,
    *,
    package: FilePath | None = None,
    record: Any = None,
    plain: bool = False,
    arrays: bool = False,
) -> Path:
    """Write a design as one Python module, or as a package, that needs only numpy and numba.

    Args:
        problem: A name, or the function under `@problem`.
        design: A name, a file or the text itself. By default, the best shipped one.
        out: The module to write.
        package: In its place, a folder to write, which pip installs under the folder's name.
        record: The instance on which the package's test repeats a result. By default, a generated
            one.
        plain: Write only the design's formulas, as functions that need nothing but math.
        arrays: Leave out the file readers and the command line. Instances are given as arrays.
    """
    if plain and arrays:
        raise InputError("plain functions hold no solver; choose plain or arrays")
    if package is not None and (plain or arrays or out != USUAL_FILE):
        raise InputError("out, plain and arrays are for a single file; give them or a package")
    if package is None and record is not None:
        raise InputError("only a package has a test, for which a result is recorded")
    found = find_problem(problem)
    checked = load_design(found, design)
    history = history_of(found, design, checked)
    if package is not None:
        write_package(found, checked, history, Path(package), record)
    elif plain:
        write_text(out, functions_source(found.name, checked))
    else:
        write_text(out, solver_source(found, checked, history.summary, arrays))
    return Path(out if package is None else package)


def write_package(
    problem: Problem, design: Design, history: History, folder: Path, record: Any
) -> None:
    package = Package(problem, design, folder)
    file = (
        usual_instance(problem, history.files) if record is None else instance_file(problem, record)
    )
    package.write(history.markdown, recording(problem, design, *file) if file else {})
    if not file:
        cause = f"{problem.name} generates no instance that can be saved"
        print(
            f"warning: the test repeats no result, since {cause}; give --record FILE",
            file=sys.stderr,
        )
    elif record is None and not file[0].startswith("instance."):
        print(
            f"note: the test holds a copy of the study's instance {printable(file[0])}",
            file=sys.stderr,
        )
    if fault := package.import_fault():
        remedy = f"copy any file that your code reads into {folder / package.name}"
        print(f"warning: the package cannot be imported: {fault}; {remedy}", file=sys.stderr)
