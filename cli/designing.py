"""The commands that run studies."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from .output import print_json, progress_bar, say

Several = Annotated[list[str] | None, Parameter(consume_multiple=True)]


def design(
    problem: str,
    /,
    *,
    train: Several = None,
    test: Several = None,
    grammar: str | None = None,
    preset: str | None = None,
    work: float | None = None,
    runs: int | None = None,
    time: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    out: Path = Path("run"),
    json: bool = False,
) -> int:
    """Evolve a solver from a grammar."""
    from ..evaluators.runtime import Interrupted, compile_notice
    from ..studies import study as studies

    status = 0
    try:
        with compile_notice(), progress_bar() as progress:
            study = studies.design(
                problem,
                train=train,
                test=test,
                grammar=grammar,
                preset=preset,
                work=work,
                runs=runs,
                time=time,
                seed=seed,
                workers=workers,
                out=out,
                progress=lambda share: progress(share, "scoring designs"),
            )
    except Interrupted as stop:
        study, status = stop.result, 130
    if json:
        print_json({"design": study.design, "runs": study.runs, "gain": study.gain})
        return status
    say(study.design)
    if study.gain is not None:
        say(f"Gain over sge on unseen instances: {study.gain:.2f}%")
    say(f"The solver is {study.folder / 'solver.py'}")
    return status
