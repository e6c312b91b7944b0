"""A decision: one encoding, with its size, its rules and the names of its elements."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ...files.errors import InputError, quoted, suggestion

ENCODINGS = ("order", "keys", "bits", "choices", "lists", "grid", "amounts")
# A function of the data, or what that would give.
NameSource = Callable[[Any], Any] | Sequence[Any] | None


@dataclass(eq=False, kw_only=True)
class Decision:
    """What `decision` returns."""

    encoding: str
    size: Any = None
    # Of choices or lists. None if the number of lists is free.
    count: Any = None
    optional: bool = False
    # Whether its choices stand in a grid.
    grid: bool = False
    allowed: Callable[[Any], Any] | None = None
    precedence: Callable[[Any], Any] | None = None
    bounds: Any = None
    whole: Any = False
    names: NameSource = None
    # Of choices or lists.
    choice_names: NameSource = None
    column_names: NameSource = None

    @property
    def free(self) -> bool:
        return self.encoding == "lists" and self.count is None and self.choice_names is None


def decision(
    encoding: str,
    *,
    size: Callable[[Any], Any] | int | None = None,
    choices: Callable[[Any], int] | int | None = None,
    lists: Callable[[Any], int] | int | None = None,
    optional: bool = False,
    allowed: Callable[[Any], Any] | None = None,
    precedence: Callable[[Any], Any] | None = None,
    bounds: Any = None,
    whole: Callable[[Any], Any] | Sequence[bool] | bool = False,
    names: NameSource = None,
    choice_names: NameSource = None,
    list_names: NameSource = None,
    column_names: NameSource = None,
) -> Decision:
    """One of a problem's `decisions`. The arguments are those of `problem`."""
    kind = "order" if encoding == "permutation" else encoding
    if kind not in ENCODINGS:
        raise InputError(f"unknown encoding {quoted(encoding)}; {suggestion(encoding, ENCODINGS)}")
    has_choices = choices is not None or choice_names is not None
    if allowed and kind not in ("bits", "choices", "grid"):
        raise InputError('allowed= goes with the encodings "bits", "choices" and "grid"')
    if precedence and kind != "order":
        raise InputError('precedence= goes with the encoding "order"')
    if has_choices != (kind in ("choices", "grid")):
        raise InputError('choices= goes with the encoding "choices", which needs it, or "grid"')
    if kind != "lists" and (lists is not None or optional or list_names is not None):
        raise InputError('lists=, optional= and total= go with the encoding "lists"')
    if (bounds is None) == (kind == "amounts") or (whole is not False and bounds is None):
        raise InputError('bounds= and whole= go with the encoding "amounts", which needs bounds')
    if column_names is not None and kind != "grid":
        raise InputError('column_names= goes with the encoding "grid"')
    named = names is not None and (kind != "grid" or column_names is not None)
    if size is None and not (named or kind == "amounts"):
        raise InputError("say how many elements there are, with size= or names=")
    return Decision(
        encoding="choices" if kind == "grid" else kind,
        size=size,
        count={"bits": 2, "lists": lists}.get(kind, choices),
        optional=optional,
        grid=kind == "grid",
        allowed=allowed,
        precedence=precedence,
        bounds=bounds,
        whole=whole,
        names=names,
        choice_names=list_names if kind == "lists" else choice_names,
        column_names=column_names,
    )
