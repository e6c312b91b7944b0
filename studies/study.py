"""A design study from start to end."""

import math
import statistics
import time as clock
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ..evaluators.checker import check_design
from ..evaluators.executor import Job, Outcome, Threads
from ..evaluators.export import solver_source
from ..evaluators.runtime import Interrupted, checked_budget, checked_seed
from ..files.atomic import write_text
from ..files.errors import InputError, quoted
from ..files.text import FilePath
from ..generator.classic import ClassicEvolution, ClassicSettings
from ..grammars.loader import load_grammar
from ..problems.problem import find_problem
from .inputs import generated_instances, load_design, load_instances

TEST_SEEDS = 5


@dataclass(frozen=True)
class Study:
    design: str
    runs: int
    folder: Path
    test: pd.DataFrame
    gain: float | None


def design(
    problem: str,
    *,
    train: Any = None,
    test: Any = None,
    grammar: FilePath | None = None,
    preset: str | None = None,
    work: float | None = None,
    runs: int | None = None,
    time: float | None = None,
    seed: int = 0,
    workers: int | None = None,
    out: FilePath = "run",
    progress: Callable[[float], None] = lambda share: None,
) -> Study:
    """Evolve a design from a grammar, and write it and its solver to the folder `out`."""
    found, folder, seed = find_problem(problem), Path(out), checked_seed(seed)
    if preset not in (None, "paper"):
        raise InputError(f"unknown preset {quoted(preset)}; the only one is paper")
    grammar = grammar or ("ge-adea" if preset else found.name)
    if (folder / "best.design").exists():
        raise InputError("this folder holds another run; choose a new one", folder)
    checked_budget(time, None, runs)
    budget = checked_budget(
        None, work or (None if preset else 0.02), 1000 if preset and not work else None
    )
    settings = (
        ClassicSettings(generations=50, initialisation="random") if preset else ClassicSettings()
    )
    training = generated_instances(found, 4, 0) if train is None else load_instances(found, train)
    if test is None:
        unseen = generated_instances(found, 10 if train is None else 0, 1000)
    else:
        unseen = load_instances(found, test)
    allowed = runs or (math.inf if preset or time else 2000)
    rules, began = load_grammar(grammar), clock.monotonic()
    threads = Threads(found, training + unseen, budget, workers)
    outcomes: dict[Job, Outcome] = {}
    means: dict[str, float] = {}

    def run(jobs: list[Job]) -> None:
        for job, outcome in threads.run(
            [job for job in dict.fromkeys(jobs) if job not in outcomes]
        ):
            outcomes[job] = outcome
            progress(max(len(outcomes) / allowed, (clock.monotonic() - began) / (time or math.inf)))

    def score(texts: Sequence[str]) -> list[float]:
        if clock.monotonic() - began > (time or math.inf):
            return []
        texts = texts[
            : int(
                min(
                    len(texts),
                    (allowed - len(outcomes)) // len(training)
                    if runs or (not preset and not time)
                    else len(texts),
                )
            )
        ]
        designs = [check_design(text, found, grammar).text for text in texts]
        run([Job(text, index, seed) for text in designs for index in range(len(training))])
        for text in designs:
            means[text] = statistics.fmean(
                outcomes[Job(text, index, seed)].objective for index in range(len(training))
            )
        return [means[text] for text in designs]

    interrupted = False
    try:
        ClassicEvolution(rules, score, settings, seed).run()
        if not means:
            raise InputError("the budget is too small to score one design")
        winner, baseline = min(means, key=lambda text: means[text]), load_design(found, "sge").text
        pairs = [
            (len(training) + i, seed + 1 + s) for i in range(len(unseen)) for s in range(TEST_SEEDS)
        ]
        run([Job(text, *pair) for text in (winner, baseline) for pair in pairs])
    except KeyboardInterrupt:
        if not means:
            raise
        winner, pairs, interrupted = min(means, key=lambda text: means[text]), [], True
    finally:
        threads.close()
    best = check_design(winner, found)
    write_text(folder / "best.design", best.file_text())
    origin = f"evolved from the grammar {grammar} with seed {seed}, in {len(outcomes)} solver runs"
    write_text(folder / "solver.py", solver_source(found, best, origin))
    table = pd.DataFrame(
        [[outcomes[Job(text, *pair)].objective for text in (winner, baseline)] for pair in pairs],
        columns=["winner", "baseline"],
    )
    gain = float(100 * (1 - table.winner / table.baseline).mean()) if pairs else None
    study = Study(winner, len(outcomes), folder, table, gain)
    if interrupted:
        raise Interrupted(study)
    return study
