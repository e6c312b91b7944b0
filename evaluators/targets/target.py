"""A user's own algorithm, which irace calls the target. In a study it stands for the problem."""

import hashlib
import math
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...components.core.clock import Alarm
from ...files.errors import InputError, quoted
from ...generator.algebra import Tree
from ...generator.behaviour import States
from ...generator.reverse import find_derivation
from ...grammars.grammar import Derivation, Grammar
from ...plugins.declaring.fields import data_digest
from ...problems.specification import Instance, fingerprint_of

# Programs often keep a seed in a signed 32-bit number, and take 0 for none.
LARGEST_SEED = 2**31 - 1
# A run that was cut at an adaptive bound is taken to have needed this many times as long.
CAPPED_FACTOR = 2.0
TEXT_TOKEN = re.compile(r"[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?|[^\W\d]+|\S")
MOST_HASHED_BYTES = 1 << 24
# The failure of a run by which the target rules out its design for good.
REJECTED = "its cost is Inf, which rejects the configuration"


class TargetInstance(Instance):
    """`value` is whatever the target takes: a path, a text or any object."""

    size = 1

    def __init__(self, value: Any, number: int, name: str = "") -> None:
        self.value, self.number = value, number
        is_text = isinstance(value, str | int | float)
        is_file = isinstance(value, str) and os.path.isfile(value)  # noqa: PTH113
        self.name = name or (
            Path(value).name if is_file else str(value) if is_text else f"{number}"
        )
        self.fingerprint = (
            file_digest(Path(value)) if is_file else fingerprint_of(data_digest(value))
        )


def file_digest(path: Path) -> str:
    """Of a large file, only the size and the beginning count."""
    try:
        with path.open("rb") as file:
            content = hashlib.sha256(file.read(MOST_HASHED_BYTES)).hexdigest()
        return fingerprint_of(path.name, path.stat().st_size, content)
    except OSError as error:
        raise InputError(f"cannot read this: {error.strerror}", path) from None


class Reply(NamedTuple):
    """What came of one call of a target."""

    cost: float = math.nan
    seconds: float = 0.0
    failure: str | None = None
    # It reached its limit of time.
    cut: bool = False


class Capping(NamedTuple):
    """For a cost that is a running time (Perez Caceres, Lopez-Ibanez, Hoos and Stuetzle 2017)."""

    # A run that reaches the time limit costs so many times that.
    penalty: float = 1.0
    adaptive: bool = True
    # How the elites' times become one: "median", "mean", "best" or "worst".
    among: str = "median"
    # Whether a bound follows from all the trials that the design has met, or from this one alone.
    cumulative: bool = True
    # The least time that can be measured.
    least: float = 0.01


class NoFormulas:
    """The probe of a target whose formulas, if it has any, are its own business."""

    def formulas(self, key: str) -> dict[str, Tree]:
        return {}

    def frame(self, key: str) -> str:
        return key

    def states(self, keys: Sequence[str]) -> dict[str, States]:
        return {}


class Target:
    """Subclasses give `call`. The rest suits designs that are any text."""

    name: str
    sign = 1
    # The seconds that a run may take.
    timeout: float | None = None
    capping: Capping | None = None
    # Whether the seed makes no difference.
    deterministic = False
    # Whether its runs hold the GIL.
    python = False
    declarations = ()

    def call(
        self, design: str, instance: TargetInstance, seed: int, limit: Any, alarm: Alarm
    ) -> Reply:
        """`limit` is in seconds, or None. It must return soon after the `alarm`."""
        raise NotImplementedError

    def identity(self) -> Any:
        """What must stay the same for a study to be resumed, as JSON."""
        raise NotImplementedError

    def code(self) -> str:
        """If this changes, a resumed study goes on from its elites and repeats their runs."""
        return ""

    def key(self, text: str) -> str:
        """The canonical text."""
        return text.strip()

    def allows(self, tree: Derivation) -> bool:
        return True

    def effective(self, tree: Derivation) -> Derivation:
        """Without the children that have no effect. It is only looked at."""
        return tree

    def shown(self, key: str) -> str:
        return key

    def summary(self, key: str) -> dict[str, Any]:
        """What else a study's outcome says of its winner."""
        return {}

    def probe(self, instances: Sequence[Any]) -> Any:
        return NoFormulas()

    def derivation(self, grammar: Grammar, text: str) -> Derivation:
        """Spaces and the spelling of numbers do not matter."""
        wanted, furthest = text_tokens(text), ""

        def fits(begun: str, finished: bool) -> bool:
            nonlocal furthest
            # The last word may be unfinished.
            found = text_tokens(begun if finished else re.sub(r"[\w.]+$", "", begun))
            if found != wanted[: None if finished else len(found)]:
                return False
            furthest = max(furthest, begun, key=len)
            return True

        numbers = [
            sign + own
            for own in re.findall(r"[0-9.]*[0-9](?:[eE][-+]?[0-9]+)?", text)
            for sign in ("", "-")
        ]
        numbers = [own for own in numbers if own.count(".") < 2]
        if tree := find_derivation(grammar, fits, numbers, depth=30):
            return tree
        stuck = quoted(furthest[-38:])
        raise InputError(f"the grammar cannot produce {quoted(text)}; it gets as far as {stuck}")

    def cost_of(self, reply: Reply, limit: float | None) -> Reply:
        """With a finite cost, or a failure."""
        if reply.cut and self.capping and limit and self.timeout:
            whole = self.timeout * self.capping.penalty
            cost = whole if limit >= self.timeout else min(CAPPED_FACTOR * limit, whole)
            return reply._replace(cost=cost, failure=None)
        if reply.failure or math.isfinite(reply.cost):
            return reply
        return reply._replace(failure=f"its cost is {reply.cost}")


def text_tokens(text: str) -> list[str | float]:
    return [
        float(own) if own[-1].isdecimal() and own.isascii() else own
        for own in TEXT_TOKEN.findall(text)
    ]
