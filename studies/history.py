"""Where a design came from and how it tested, for the solver that is exported from it."""

import html
import re
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..evaluators.language.design import Design
from ..evaluators.language.sources import design_names, is_design_text, load_design
from ..files.errors import InputError, counted, printable
from ..files.text import FilePath, read_text
from ..grammars.shipped import find_design
from ..problems.problem import Problem
from .record import pairs_text
from .settings import INSTANCE_SETS
from .store import read_meta, reading

UNTESTED = (
    "No study's record lies beside this design, so no test of it is reported here."
    " `heursmith compare` measures it against others on your instances."
)
VERDICT_HEADER = "| Baseline | Gain over it | 95% interval | Pairs of runs |\n|---|---|---|---|"
MOST_NAMED = 5


class History(NamedTuple):
    origin: str
    test: str = UNTESTED
    # The study's rows, and those of its instance files that are still there, the smallest first.
    verdict: Sequence[dict[str, Any]] = ()
    files: Sequence[Path] = ()

    @property
    def summary(self) -> str:
        return self.origin if self.test == UNTESTED else f"{self.origin} {self.test}"

    @property
    def markdown(self) -> str:
        test = self.test if self.test == UNTESTED else inert(self.test)
        fill = textwrap.TextWrapper(110, break_long_words=False, break_on_hyphens=False).fill
        blocks = ["## Where the design came from", fill(inert(self.origin))]
        blocks += ["## How it tested", fill(test)]
        rows = [f"| {' | '.join(verdict_cells(row))} |" for row in self.verdict]
        return "\n\n".join(blocks + ["\n".join([VERDICT_HEADER, *rows])] * bool(rows))


def inert(text: str) -> str:
    """Users' names stay text in Markdown."""
    return re.sub(r"([\\\[\]|*])", r"\\\1", html.escape(printable(text), quote=False))


def verdict_cells(row: dict[str, Any]) -> list[str]:
    gain = "" if row["gain"] is None else f"{row['gain']:.2f}%"
    interval = "" if row["low"] is None else f"{row['low']:.2f}% to {row['high']:.2f}%"
    return [inert(row["baseline"]), gain, interval, str(pairs_text(row))]


def history_of(problem: Problem, source: FilePath | None, design: Design) -> History:
    """`source` is what the user named, and `design` what that gave."""
    name = "default" if source is None else source
    if str(name) in problem.own_designs:
        cause = f"It is the design `{name}` of the plugin's problem {problem.name}."
        return History(cause + remarks(problem.own_designs[str(name)]))
    if isinstance(name, str) and is_design_text(problem, name):
        return History("It was given to `heursmith export` as text." + remarks(name))
    file = find_design(name, problem.home)
    if isinstance(name, str) and name.lower() in design_names(problem):
        cause = f"It is the design `{name.lower()}` that heursmith ships for {problem.name}."
        return History(cause + remarks(read_text(file)))
    cause = f"It was read from the file {file.name}." + remarks(read_text(file))
    try:
        meta = read_meta(file.parent) if file.name == "best.design" else {}
        if not meta.get("summary") or "problem" not in meta["settings"]:
            return History(cause)
        if is_winner(problem, meta, design):
            return study_history(file.parent, meta)
        return History(f"{cause} That is not the winner of the study beside it, on this problem.")
    except InputError as error:
        print(f"warning: the study beside the design is not read: {error}", file=sys.stderr)
        return History(cause)


def remarks(text: str) -> str:
    """The comments with which a design begins."""
    opening = re.match(r"(\s*#.*)*", text)
    lines = [line.strip("# \t") for line in (opening[0] if opening else "").split("\n")]
    said = " ".join(line for line in lines if line and not line.startswith("heursmith design, "))
    return f" Its comment says: {textwrap.shorten(said, 600)}" * bool(said)


def is_winner(problem: Problem, meta: dict[str, Any], design: Design) -> bool:
    """An earlier release may have had another canonical text for it."""
    same_problem = meta["settings"]["problem"].lower() == problem.name
    return same_problem and load_design(problem, meta["summary"]["design"]).text == design.text


def named_instances(rows: list[tuple[str, int]]) -> str:
    names, sizes = [name for name, _ in rows], sorted({size for _, size in rows})
    span = f"sizes {sizes[0]} to {sizes[-1]}" if len(sizes) > 1 else f"size {sizes[0]}"
    more = f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
    return f"{counted(len(rows), 'instance')} of {span} ({', '.join(names[:MOST_NAMED])}{more})"


def study_history(folder: Path, meta: dict[str, Any]) -> History:
    settings, summary = meta["settings"], meta["summary"]
    with reading(folder) as connection:
        query = "SELECT name, size FROM instances WHERE role = ? ORDER BY id"
        train, test = (connection.execute(query, [role]).fetchall() for role in ("train", "test"))
    budgets = {key: settings.get(key) for key in ("work", "iterations", "evaluations")}
    each = ", ".join(f"{key} {value}" for key, value in budgets.items() if value)
    grammar = Path(settings.get("grammar", "")).name[:60]
    is_named = grammar and "\n" not in settings["grammar"]
    origin = (
        f"It is the {'winner' if summary.get('finished') else 'leader'} of the study in the folder"
        f" {folder.resolve().name}: a {settings['method']} search of"
        f" {f'the grammar {grammar}' if is_named else 'a grammar'} with seed {settings['seed']}, in"
        f" {summary['runs']:,} solver runs{f' ({each} each)' * bool(each)}."
    )
    origin += f" It was trained on {named_instances(train)}." if train else ""
    verdict = summary.get("verdict", [])
    tested = f" The test had {named_instances(test)}." if test and verdict else ""
    given = [item for role in INSTANCE_SETS for item in settings.get(role, ())]
    files = [Path(item) for item in given if isinstance(item, str) and Path(item).is_file()]
    files.sort(key=lambda file: file.stat().st_size)
    return History(origin, summary["conclusion"] + tested, verdict, files)
