"""The one error that stands for a mistake in what the user gave us."""

import difflib
from collections.abc import Iterable, Sequence


class InputError(ValueError):
    """Bad input. The message names the file, line and column where they are known.

    It has them as `source`, `line` and `column`, and the rest as `cause`.
    """

    def __init__(
        self,
        cause: str,
        source: object = None,
        line: int | None = None,
        column: int | None = None,
    ) -> None:
        super().__init__(cause, None if source is None else str(source), line, column)
        self.cause, self.source, self.line, self.column = self.args

    def __str__(self) -> str:
        place = ":".join(str(part) for part in self.args[1:] if part is not None)
        return printable(f"{place}: {self.cause}" if place else self.cause)


def printable(text: str) -> str:
    """Spell out control characters, so that a file's text cannot drive a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def quoted(text: str) -> str:
    """A piece of the user's text, short enough for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def short_list(words: Sequence[str], most: int = 8) -> str:
    shown = [word if len(word) <= 40 else f"{word[:37]}..." for word in words[:most]]
    return ", ".join(shown) + f" and {len(words) - most:,} more" * (len(words) > most)


def suggestion(word: str, known: Iterable[str]) -> str:
    """The remedy for an unknown name: the nearest known one, or the list."""
    names = sorted(known)
    close = difflib.get_close_matches(word[:100], names, n=1)
    # A longer spelling, such as OXCrossover, of a short name.
    close = (
        close
        or [name for name in names if len(name) > 1 and word.lower().startswith(name.lower())][-1:]
    )
    if close:
        return f"did you mean {close[0]}?"
    if not names:
        return "there are none"
    return "choose from " + ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")
