"""Moves of operations to other machines."""

import math

import numpy as np

from ....components.core.arrays import Ints, wide
from ....components.core.clock import charge
from ....components.native.jit import inline
from ....components.native.structs import method
from ....components.search.trajectory.tabu_list import TabuList, forbid, is_forbidden
from ..graph.model import ShopModel
from ..graph.relocate import relocate
from .critical import CriticalMove


class Reinsertion(CriticalMove, name="reinsert", cite="Mastrolilli and Gambardella 2000"):
    """Move a critical operation to its best place on another machine. Going back is tabu."""

    options: Ints
    operation: int
    option: int
    place: int
    # What the operation probed last takes where it is.
    present_busy: int
    # No estimate for it is lower than this, plus the weighted time of the option.
    least_path: float

    def prepare(self) -> None:
        super().prepare()
        self.options = np.empty(len(self.model.shop.option_times), np.int32)

    @method
    def list_moves(self, path: Ints) -> int:
        model, count = self.model, 0
        for operation in path:
            for option in range(
                model.shop.option_offsets[operation], model.shop.option_offsets[operation + 1]
            ):
                self.options[count] = option
                count += option != model.genes[model.size + operation]
        self.operation = -1
        charge(self.clock, 6.0 * len(path) + count)
        return count

    @method
    def probe(self, index: int, bound: float) -> float:
        model = self.model
        self.option = self.options[index]
        if self.operation != model.shop.option_operations[self.option]:
            self.operation = model.shop.option_operations[self.option]
            self.present_busy = busy_time(model, self.operation) if self.thrift else 0
            self.least_path = model.job_path(self.operation) - self.thrift * self.present_busy
        charge(self.clock, 6)
        if self.least_path + (1 + self.thrift) * model.shop.option_times[self.option] > bound:
            return math.inf
        estimate = model.best_place(self.operation, self.option, self.thrift)
        self.place = model.found_place
        return estimate - self.thrift * self.present_busy

    @method
    def apply(self) -> None:
        relocate(self.model, self.operation, self.option, self.place)

    @method
    def is_tabu(self, tabu: TabuList) -> bool:
        return is_forbidden(tabu, self.option, -1)

    @method
    def make_tabu(self, tabu: TabuList) -> None:
        forbid(tabu, self.model.genes[self.model.size + self.operation], -1)


@inline
def busy_time(model: ShopModel, operation: int) -> int:
    """What its machine would save without the operation."""
    machine, before, after = (
        model.machines[operation],
        model.previous[operation],
        model.following[operation],
    )
    busy = wide(model.durations[operation]) + model.setup(machine, before, operation)
    if after != model.size:
        busy += model.setup(machine, operation, after) - model.setup(machine, before, after)
    charge(model.clock, 12)
    return busy
