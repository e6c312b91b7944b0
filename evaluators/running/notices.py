"""What a user is told on stderr while waiting."""

import contextlib
import sys
import threading
from collections.abc import Iterator
from time import perf_counter

from ...components.native.compiler import on_compile
from ...files.errors import printable
from .results import BestSoFar
from .solving import Callback

NOTICE_UNSAID = threading.Lock()
NOTICE_PERIOD, REDRAW_PERIOD = 4.0, 0.1


def tell(notice: str) -> None:
    print(printable(notice), file=sys.stderr, flush=True)


@contextlib.contextmanager
def compile_notice() -> Iterator[None]:
    """Explain the wait if a kernel is missing from the cache."""
    count, due = 0, 0.0

    def hear(name: str) -> None:
        nonlocal count, due
        count, due = count + 1, due or perf_counter() + NOTICE_PERIOD
        if NOTICE_UNSAID.acquire(blocking=False):
            tell("Compiling kernels. This is done once, and takes up to a minute.")
        elif perf_counter() >= due:
            due = perf_counter() + NOTICE_PERIOD
            tell(f"  {count} so far; now {name}")

    with on_compile(hear):
        yield


@contextlib.contextmanager
def best_so_far_line() -> Iterator[Callback | None]:
    """In a terminal, a callback that keeps one line up to date, and clears it at the end."""
    if not sys.stderr.isatty():
        yield None
        return
    latest: list[BestSoFar] = []
    done, line = threading.Event(), ""

    def draw() -> None:
        nonlocal line
        while not done.wait(REDRAW_PERIOD):
            if latest:
                objective, seconds = latest[-1]
                line = f"best so far: {objective:.12g}, after {seconds:.1f} s".ljust(len(line))
                print(f"\r{line}", end="", file=sys.stderr, flush=True)

    drawing = threading.Thread(target=draw, daemon=True)
    drawing.start()
    try:
        yield latest.append
    finally:
        done.set()
        drawing.join()
        print(f"\r{' ' * len(line)}\r", end="", file=sys.stderr, flush=True)
