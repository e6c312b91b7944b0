"""Printing. Users' text is never read as markup or terminal codes."""

import contextlib
import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from ..files.errors import printable
from ..files.streams import encodable

LOG_PERIOD = 10


def say(text: str) -> None:
    print(printable(text))


def print_json(fields: Any) -> None:
    print(json.dumps(fields))


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    def cell_text(cell: Any) -> Text:
        # Escapes must be in place before the columns are measured.
        return Text(encodable(printable(str(cell)), sys.stdout))

    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for title in header:
        table.add_column(cell_text(title), overflow="fold")
    for row in rows:
        table.add_row(*map(cell_text, row))
    Console(width=None if sys.stdout.isatty() else 160).print(table)


@contextlib.contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """Gives a function that takes the share done and a note. In a log, it writes a few lines."""
    console = Console(stderr=True)
    if console.is_terminal:
        note = TextColumn("{task.description}", markup=False)
        columns = BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), note
        with Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task("", total=1)
            yield lambda share, text: bar.update(task, completed=share, description=text)
        return
    due, stage = 0.0, ""

    def log(share: float, text: str) -> None:
        nonlocal due, stage
        # A note with a colon names its stage, and each stage gets a line.
        before, stage = stage, text.rpartition(":")[0]
        if time.monotonic() >= due or stage != before:
            due = time.monotonic() + LOG_PERIOD
            print(f"{min(share, 1):4.0%} {text}", file=sys.stderr)

    yield log
