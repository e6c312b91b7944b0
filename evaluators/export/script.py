"""The command line of an exported solver."""

import argparse
import json
import sys
from collections.abc import Callable

from ...files.errors import InputError, printable
from ...files.streams import with_safe_streams
from ...problems.specification import Specification
from ..running.notices import best_so_far_line, compile_notice
from ..running.results import Interrupted, ObjectiveError, Result
from .presenting import (
    check_output,
    figures_text,
    front_lines,
    kept_result,
    print_reading,
    write_result,
)


def script_parser(specification: Specification, command: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(command, description=f"Solve a {specification.name} instance.")
    parser.add_argument("file", help="the instance")
    parser.add_argument("--instance", metavar="NUMBER|NAME", help="which of a file's instances")
    names = ", ".join(layout.name for layout in specification.layouts)
    parser.add_argument(
        "--layout", help=f"for a file that fits several ({names})" if names else argparse.SUPPRESS
    )
    roles = ", ".join(specification.roles)
    parser.add_argument(
        "--columns",
        metavar="ROLE=TITLE,...",
        help=f"what a table's columns are for ({roles})" if roles else argparse.SUPPRESS,
    )
    own = "a parameter of the instance" if specification.read_with else argparse.SUPPRESS
    parser.add_argument("--set", action="append", metavar="NAME=VALUE", help=own)
    budget = parser.add_mutually_exclusive_group()
    budget.add_argument("--time", type=float, metavar="SECONDS", help="search for this long")
    budget.add_argument("--work", type=float, help="repeatable budget; a unit is about a second")
    budget.add_argument("--iterations", type=int, help="iterations of the outer search")
    own = "calls of the objective" if specification.appraise else argparse.SUPPRESS
    budget.add_argument("--evaluations", type=int, help=own)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--from", dest="start_from", metavar="RESULT", help="go on from this earlier solution"
    )
    parser.add_argument("--workers", type=int, default=1, help="searches that run side by side")
    parser.add_argument("--target", type=float, help="stop once the objective is this good")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    endings = ", ".join((".json", *specification.formats))
    parser.add_argument("--out", metavar="FILE", help=f"write the solution ({endings})")
    return parser


def run_script(
    specification: Specification, solve: Callable[..., Result], command: str | None = None
) -> int:
    """Returns the exit status. `command` is what the help calls it, if not by its file."""
    return with_safe_streams(lambda: solve_as_told(specification, solve, command))


def solve_as_told(
    specification: Specification, solve: Callable[..., Result], command: str | None
) -> int:
    options = script_parser(specification, command).parse_args()
    status = 0
    try:
        if options.out:
            check_output(specification, options.out)
        instance = specification.load(
            options.file, options.instance, options.layout, options.columns, options.set
        )
        print_reading(instance, options.json)
        keys = (
            "seed",
            "time",
            "work",
            "iterations",
            "evaluations",
            "start_from",
            "workers",
            "target",
        )
        settings = {key: getattr(options, key) for key in keys}
        try:
            with compile_notice(), best_so_far_line() as callback:
                result = solve(instance, callback=callback, **settings)
        except Interrupted as stop:
            result, status = stop.result, 130
        except ObjectiveError as error:
            result, status = kept_result(error), 2
        try:
            if options.out:
                write_result(specification, instance, result, options.out)
        finally:
            summary = f"{result.instance}: {figures_text(result)} in {result.seconds:.2f} s"
            text = "\n".join(map(printable, [summary, *front_lines(result)]))
            print(json.dumps(result.as_dict()) if options.json else text)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return status or int(not result.feasible)
