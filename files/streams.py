"""Standard output and error on which printing never fails."""

import contextlib
import os
import sys
from collections.abc import Callable
from typing import Any, TextIO

BROKEN_PIPE_STATUS = 141


def encodable(text: str, stream: Any) -> str:
    """Characters that the stream's encoding lacks are spelt out as escapes."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)


class SafeStream:
    """Keeps the first `failure` of a stream, and drops all text from then on."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.failure: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        self.attempt(self.stream.write, encodable(text, self.stream))
        return len(text)

    def flush(self) -> None:
        self.attempt(self.stream.flush)

    def attempt(self, action: Callable[..., object], *arguments: str) -> None:
        if self.failure:
            return
        try:
            action(*arguments)
        except OSError as error:
            self.failure = error
            # Python flushes the stream again on exit.
            with contextlib.suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), self.stream.fileno())


def with_safe_streams(command: Callable[[], int]) -> int:
    """Run a command to its end, whatever becomes of its output. Returns the exit status."""
    # A stream that was closed before the start is None.
    with open(os.devnull, "w", encoding="utf-8") as nowhere:  # noqa: PTH123
        out, err = SafeStream(sys.stdout or nowhere), SafeStream(sys.stderr or nowhere)
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            try:
                status = command()
            finally:
                out.flush()
                err.flush()
        if isinstance(out.failure, BrokenPipeError):
            # The reader, such as `head`, has had enough.
            return status or BROKEN_PIPE_STATUS
        if out.failure:
            err.write(f"error: cannot print the output: {out.failure.strerror or out.failure}\n")
            return status or 2
    return status
