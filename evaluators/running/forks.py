"""Worker processes that begin as copies of this one, so that nothing need be pickled for them."""

import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any

# Windows has no fork, and the system libraries of macOS do not survive one.
CAN_FORK = sys.platform == "linux"
# In a worker: what it calls.
FORKED_TASK: list[Callable[..., Any]] = []


def begin_fork(task: Callable[..., Any]) -> None:
    """Ctrl-C is for the parent, and a worker ends with that."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A progress bar may have held the lock of its stand-ins for these.
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    FORKED_TASK[:] = [task]

    def follow_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow_parent, daemon=True).start()


def run_forked(*arguments: Any) -> Any:
    return FORKED_TASK[0](*arguments)


class Forks:
    """Threads stand in where there is no fork."""

    def __init__(self, task: Callable[..., Any], workers: int) -> None:
        self.task, self.pool, before = task, ThreadPoolExecutor(workers), active_forks()
        if CAN_FORK:
            context = multiprocessing.get_context("fork")
            self.task = run_forked
            self.pool = ProcessPoolExecutor(workers, context, begin_fork, (task,))  # type: ignore[assignment]
            # Python warns of any other thread, but ours only wait or draw.
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                self.pool.submit(int)
        self.children = active_forks() - before

    def submit(self, *arguments: Any) -> Future[Any]:
        return self.pool.submit(self.task, *arguments)

    def close(self) -> None:
        """What is running is not waited for."""
        self.pool.shutdown(wait=False, cancel_futures=True)
        for child in self.children:
            child.kill()
            child.join()


def active_forks() -> set[Any]:
    return set(multiprocessing.active_children())
