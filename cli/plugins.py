"""The commands for writing a problem of your own."""

from pathlib import Path

from ..files.errors import InputError
from .flags import Parameters
from .output import print_json, say


def new(name: str, /, *, encoding: str = "order", out: Path | None = None) -> None:
    """Write a working plugin to start your own problem from.

    Args:
        name: The problem's name.
        encoding: What a solution is: order, keys, bits, choices, grid, lists or amounts.
        out: The file to write. By default, NAME.py.
    """
    from ..files.atomic import write_text
    from ..plugins.declaring.starter import starter_plugin

    out = out or Path(f"{name.replace('-', '_')}.py")
    text = starter_plugin(name, encoding, out.name)
    if out.exists():
        raise InputError("this would be overwritten; choose a new name", out)
    write_text(out, text)
    say(f"Wrote {out}. Try: heursmith check-problem {name} --plugin {out}")


def check_problem(
    problem: str,
    /,
    *files: str,
    parameters: Parameters = None,
    grammar: str | None = None,
    samples: int = 10,
    json: bool = False,
) -> int:
    """Compare a problem's deltas, states and segments with its objective, and try designs on it.
    Exits with 2 if anything is wrong.

    Args:
        problem: The problem.
        files: Instance files, folders or patterns. Without them, small instances are generated.
        parameters: A parameter of the instances, such as colours=28. It may be repeated.
        grammar: A shipped grammar or a file. By default, the problem's own.
        samples: Random designs to try, beside the named ones.
        json: Print the faults as one JSON object.
    """
    from ..authoring import contract
    from ..evaluators.running.notices import compile_notice

    with compile_notice():
        faults = contract.check_problem(
            problem, list(files) or None, grammar=grammar, samples=samples, parameters=parameters
        )
    if json:
        print_json({"faults": faults})
    else:
        say("\n".join(faults) or f"{problem}: no fault was found")
    return 2 if faults else 0
