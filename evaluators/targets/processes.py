"""Runs a program in a process group of its own, and leaves nothing of it behind."""

import contextlib
import math
import os
import select
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from time import perf_counter
from typing import IO, Any, NamedTuple

from ...components.core.clock import Alarm
from ...files.errors import InputError

# Of each stream, so much of the end is read; and so much goes into a message.
KEPT_BYTES, SHOWN_CHARACTERS = 1 << 20, 1500
ALARM_SECONDS = 0.05


class Finished(NamedTuple):
    # Negative if a signal ended it, and None if it was cut short.
    status: int | None
    stdout: str
    stderr: str
    seconds: float

    def failure(self, cause: str = "") -> str:
        """The cause, by default how it ended, with the end of what it wrote."""
        if not cause and self.status is None:
            cause = "it reached its time limit"
        elif not cause and self.status is not None:
            killed = self.status < 0 and (signal.strsignal(-self.status) or str(-self.status))
            cause = (
                f"it was killed by a signal ({killed})"
                if killed
                else f"it exited with {self.status}"
            )
        streams = (("stderr", self.stderr.strip()), ("stdout", self.stdout.strip()))
        shown = (f"; {name}: {text[-SHOWN_CHARACTERS:]}" for name, text in streams if text)
        return cause + "".join(shown)


def run_process(
    arguments: Sequence[str], limit: float | None, alarm: Alarm, folder: Any = None
) -> Finished:
    """Its output goes to files, since a child that it leaves behind would hold a pipe open."""
    with tempfile.TemporaryFile() as stdout, tempfile.TemporaryFile() as stderr:
        began = perf_counter()
        try:
            process = subprocess.Popen(
                arguments,
                stdin=subprocess.DEVNULL,
                stdout=stdout,
                stderr=stderr,
                cwd=folder,
                start_new_session=True,
            )
        except (FileNotFoundError, PermissionError, NotADirectoryError) as error:
            remedy = "it must be an executable file, on the PATH or with its folder"
            raise InputError(f"cannot run this: {error.strerror}; {remedy}", arguments[0]) from None
        except (OSError, ValueError) as error:
            raise InputError(f"cannot run this: {error}", arguments[0]) from None
        try:
            ended = has_ended(process, began + (limit or math.inf), alarm)
            seconds = perf_counter() - began
        finally:
            end_group(process)
        return Finished(process.returncode if ended else None, tail(stdout), tail(stderr), seconds)


def has_ended(process: subprocess.Popen[bytes], deadline: float, alarm: Alarm) -> bool:
    """Waits for that. `Popen.wait` would look only now and then, and so add to a short run."""
    with contextlib.ExitStack() as stack:
        watcher = None
        with contextlib.suppress(AttributeError, OSError):
            stack.callback(os.close, handle := os.pidfd_open(process.pid))
            (watcher := select.poll()).register(handle, select.POLLIN)
        while not alarm.elapsed and (left := min(deadline - perf_counter(), ALARM_SECONDS)) > 0:
            with contextlib.suppress(subprocess.TimeoutExpired):
                if watcher.poll(1000 * left) if watcher else process.wait(left) is not None:
                    return True
    return False


def end_group(process: subprocess.Popen[bytes]) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        if hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        elif process.poll() is None:
            subprocess.run(["taskkill", "/f", "/t", "/pid", str(process.pid)], capture_output=True)
    process.wait()


def tail(stream: IO[bytes]) -> str:
    stream.seek(max(0, stream.seek(0, os.SEEK_END) - KEPT_BYTES))
    return stream.read().decode(errors="replace")
