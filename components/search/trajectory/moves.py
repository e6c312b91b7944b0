"""Moves: small changes to the working solution that are priced before they are made."""

from typing import Any

import numpy as np

from ...core.arrays import Longs
from ...core.clock import expired
from ...core.component import parameter
from ...core.operators import Operator
from ...core.rng import Rng, uniform
from ...core.status import Status
from ...native.jit import inline, kernel
from ...native.structs import method
from .acceptance import just_below
from .tabu_list import TabuList
from .walk import Walk


class Improvement(Operator, kind="improvement"):
    @method
    def improve(self, element: int) -> bool:
        """Look for a better working solution around an element, and go there if there is one."""
        raise NotImplementedError


class Move(Improvement, kind="move"):
    """A neighbourhood of numbered moves. The other methods act on the move probed last."""

    # Whether it has `walk`.
    walks: bool

    @method
    def walk(self, status: Status, walk: Walk, steps: int) -> None:
        """Propose this many moves at one heat, and make those that are accepted."""
        raise NotImplementedError

    @method
    def count(self) -> int:
        """How many moves there are now. It is called before they are probed."""
        raise NotImplementedError

    @method
    def probe(self, index: int, bound: float) -> float:
        """The cost after a move, or an estimate of it; infinity if the number stands for none.

        Once the cost is sure to exceed `bound`, any number above that will do.
        """
        raise NotImplementedError

    @method
    def apply(self) -> None:
        raise NotImplementedError

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        raise NotImplementedError

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        """Forbid undoing the move, which is about to be applied."""
        raise NotImplementedError

    @method
    def improve(self, element: int) -> bool:
        """The first improving move in the element's share of the numbers. It needs exact probes."""
        count, size = self.count(), self.model.size
        bound = just_below(self.model.cost)
        for index in range(element * count // size, (element + 1) * count // size):
            if self.probe(index, bound) <= bound:
                self.apply()
                return True
            if expired(self.clock):
                break
        return False


class MoveUnion(Move, name="union"):
    """The moves of several neighbourhoods together."""

    moves: list[Move] = parameter(None, "the neighbourhoods")
    counts: Longs
    probed: int

    @classmethod
    def validate(cls, values: dict[str, Any]) -> str | None:
        if any(move.component.name == "adaptive" for move in values["moves"]):
            return f"{cls.name} takes plain moves; put it inside adaptive, not the other way round"
        return None

    def prepare(self) -> None:
        self.counts = np.zeros(len(self.moves), np.int64)
        self.walks = all(move.walks for move in self.moves)

    @method
    def walk(self, status: Status, walk: Walk, steps: int) -> None:
        whole = self.count()
        for part in range(len(self.moves)):
            walk_part(self.moves[part], status, walk, steps, self.counts[part] / max(1, whole))

    @method
    def count(self) -> int:
        whole = 0
        for part in range(len(self.moves)):
            self.counts[part] = self.moves[part].count()
            whole += self.counts[part]
        return whole

    @method
    def probe(self, index: int, bound: float) -> float:
        self.probed = 0
        while index >= self.counts[self.probed]:
            index -= self.counts[self.probed]
            self.probed += 1
        return self.moves[self.probed].probe(index, bound)

    @method
    def apply(self) -> None:
        self.moves[self.probed].apply()

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        return self.moves[self.probed].is_tabu(tabu)

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        self.moves[self.probed].make_tabu(tabu)

    @method
    def improve(self, element: int) -> bool:
        for move in self.moves:  # noqa: SIM110
            if move.improve(element):
                return True
        return False


@kernel
def walk_part(move: Move, status: Status, walk: Walk, steps: int, share: float) -> int:
    """One of several moves makes its share of the proposals. Returns how many."""
    earlier, own_steps = walk.climb, int(steps * share + uniform(move.rng))
    if own_steps:
        move.walk(status, walk, own_steps)
        walk.climb = earlier + (walk.climb - earlier) / share
    return own_steps


@inline
def random_index(rng: Rng, count: int) -> int:
    """Like `below`, for neighbourhoods of more than 2^32 moves."""
    return int(uniform(rng) * count)
