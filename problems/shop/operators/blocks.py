"""Moves within the critical blocks: the runs of a critical path on one machine."""

import math

import numpy as np

from ....components.core.arrays import Indices, Ints, IntTable, copy_into, wide
from ....components.core.clock import charge
from ....components.core.component import parameter
from ....components.native.jit import inline
from ....components.native.structs import method
from ....components.search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from ..graph.relocate import may_close_cycle, place_on_machine, relocate
from .critical import CriticalMove


class BlockMove(CriticalMove):
    """An operation moves just past another on its machine. Turning a pair back round is tabu."""

    pairs: IntTable
    run: Indices
    operation: int
    other: int

    def prepare(self) -> None:
        super().prepare()
        self.pairs = np.empty((4 * self.model.size, 2), np.int32)
        self.run = np.empty(self.model.size, np.uint32)

    @method
    def list_block(self, block: Ints, first: bool, last: bool, count: int) -> int:
        """Add a block's moves to the `count` listed. It may be the path's first or last block."""
        raise NotImplementedError

    @method
    def list_moves(self, path: Ints) -> int:
        count = begin = 0
        for end in range(1, len(path) + 1):
            if end == len(path) or self.model.following[path[end - 1]] != path[end]:
                if end - begin > 1:
                    count = self.list_block(path[begin:end], begin == 0, end == len(path), count)
                begin = end
        charge(self.clock, 4.0 * len(path) + 2.0 * count)
        return count

    @method
    def probe(self, index: int, bound: float) -> float:
        model, run = self.model, self.run
        operation, other = wide(self.pairs[index, 0]), wide(self.pairs[index, 1])
        self.operation, self.other = operation, other
        here, there = model.places[operation], model.places[other]
        charge(self.clock, 13)
        if not model.shop.movable[operation] or may_close_cycle(
            model, operation, other, here < there
        ):
            return math.inf
        length = abs(there - here)
        if here < there:
            copy_into(run, model.sequences[here + 1 : there + 1])
            run[length] = operation
            return model.estimate_run(
                model.previous[operation], run[: length + 1], model.following[other], self.thrift
            )
        run[0] = operation
        copy_into(run[1:], model.sequences[there:here])
        return model.estimate_run(
            model.previous[other], run[: length + 1], model.following[operation], self.thrift
        )

    @method
    def apply(self) -> None:
        model = self.model
        relocate(
            model,
            self.operation,
            wide(model.genes[model.size + self.operation]),
            place_on_machine(model, self.other),
        )

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        here, there = self.model.places[self.operation], self.model.places[self.other]
        for passed in self.model.sequences[here + 1 : there + 1]:
            if is_forbidden(tabu, passed, self.operation):
                return True
        for passed in self.model.sequences[there:here]:
            if is_forbidden(tabu, self.operation, passed):
                return True
        return False

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        here, there = self.model.places[self.operation], self.model.places[self.other]
        for passed in self.model.sequences[here + 1 : there + 1]:
            forbid(tabu, self.operation, passed)
        for passed in self.model.sequences[there:here]:
            forbid(tabu, passed, self.operation)


@inline
def add_pair(move: BlockMove, count: int, operation: int, other: int) -> int:
    move.pairs[count, 0], move.pairs[count, 1] = operation, other
    return count + 1


class BorderSwaps(BlockMove, name="n5", cite="Nowicki and Smutnicki 1996"):
    """Swap the first two, or the last two, operations of a critical block."""

    @method
    def list_block(self, block: Ints, first: bool, last: bool, count: int) -> int:
        if not first or last:
            count = add_pair(self, count, block[0], block[1])
        if not last and (first or len(block) > 2):
            count = add_pair(self, count, block[-2], block[-1])
        return count


class BorderInsertions(BlockMove, name="n7", cite="Zhang, Li, Guan and Rao 2007"):
    """Move an operation to either end of its critical block, or one at an end into the block."""

    reach: int = parameter(0, "most operations passed; 0: any", 0, 10**9)

    @method
    def list_block(self, block: Ints, first: bool, last: bool, count: int) -> int:
        end = len(block) - 1
        for passed in range(1, min(end, self.reach or end) + 1):
            # With no setups, only a change at a block's inner border can shorten the path.
            if not first or last or passed == end:
                count = add_pair(self, count, block[0], block[passed])
                if passed > 1:
                    count = add_pair(self, count, block[passed], block[0])
            if (not last or first) and passed < end:
                count = add_pair(self, count, block[end], block[end - passed])
                if passed > 1:
                    count = add_pair(self, count, block[end - passed], block[end])
        return count


class InnerInsertions(BlockMove, name="reorder", cite="Mastrolilli and Gambardella 2000"):
    """Move a critical operation a few places along its machine, which pays where there are
    setups."""

    reach: int = parameter(3, "most operations passed", 1, 100)

    def prepare(self) -> None:
        super().prepare()
        self.pairs = np.empty((2 * self.reach * self.model.size, 2), np.int32)

    @method
    def list_moves(self, path: Ints) -> int:
        model, count = self.model, 0
        for operation in path:
            ahead = behind = wide(operation)
            for _ in range(self.reach):
                ahead = wide(model.following[ahead]) if ahead != model.size else ahead
                behind = wide(model.previous[behind]) if behind != model.size else behind
                count = add_pair(self, count, operation, ahead) if ahead != model.size else count
                count = add_pair(self, count, operation, behind) if behind != model.size else count
        charge(self.clock, 3.0 * count)
        return count
