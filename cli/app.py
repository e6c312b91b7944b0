"""The `heursmith` command: its subcommands and exit statuses."""

import os
import sys
from importlib.metadata import version

from cyclopts import App, CycloptsError, Parameter

from ..files.errors import InputError
from . import comparing, designing, solving

app = App(
    name="heursmith",
    help="Design optimisation algorithms from grammars, and export them as Python modules.",
    version=lambda: version("heursmith"),
    default_parameter=Parameter(negative=()),
    result_action="return_value",
)
for command in (
    designing.design,
    solving.solve,
    comparing.compare,
    solving.export,
    solving.check,
    solving.generate,
    solving.components,
):
    app.command(command)


def run(arguments: list[str]) -> int:
    try:
        return app(arguments, exit_on_error=False) or 0
    except CycloptsError:
        return 2
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130


def main() -> None:
    try:
        status = run(sys.argv[1:])
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would flush again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 141
    sys.exit(status)
