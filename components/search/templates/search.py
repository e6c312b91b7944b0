"""The interface of every template, and how templates call each other."""

import math
from typing import ClassVar

from ...core.component import parameter
from ...core.members import Population
from ...core.operators import Operator, pick, report
from ...core.status import NESTED, UNLIMITED, Status, new_status
from ...native.jit import kernel
from ...native.structs import method
from ..start import Start


class Search(Operator, kind="search"):
    """A sweep is as many iterations as the instance has elements or, in a population, one."""

    usual_sweeps: ClassVar[float] = 1
    # It builds one solution and ends, whatever its budget.
    one_pass: ClassVar[bool] = False

    start: Start | None = parameter("none", "builds start solutions; none: at random")
    sweeps: float = parameter(0, "stop after this many sweeps; 0: no limit of its own", 0, 1e9)
    patience: float = parameter(0, "stop after this many sweeps without a new best", 0, 1e9)
    share: float = parameter(0, "if nested, stop after this share of the run; 0: no limit", 0, 1)
    sweep_length: int = parameter(0, "iterations in a sweep, if not the usual number", 0, 10**9)
    status: Status
    # The population of an earlier stage of a sequence.
    inherited_population: Population | None

    def sweep(self) -> int:
        return self.sweep_length or self.model.size

    def iterations_in(self, sweeps: float) -> int:
        return math.ceil(sweeps * self.sweep()) if 0 < sweeps < math.inf else UNLIMITED

    def prepare(self) -> None:
        status = self.status = new_status(self.model)
        status.sweep, status.nested_share = self.sweep(), self.share * self.clock.horizon or 1
        status.own_limit, status.patience = (
            self.iterations_in(self.sweeps),
            self.iterations_in(self.patience),
        )
        # Inside another search it must end by itself.
        status.nested_limit = self.iterations_in(
            self.sweeps if self.patience else self.sweeps or self.usual_sweeps
        )

    @method
    def search(self, end: float, iterations: int) -> None:
        """Go on from the working solution, if there is one, and leave the best found in its place.

        It stops when the share `end` of the run's budget is used, or after `iterations`.
        """
        raise NotImplementedError


@kernel
def improve_working(improver: Search | None, status: Status) -> None:
    """Run the search in an `improve` slot, unless that is empty."""
    if improver:
        model = status.model
        before = model.cost
        pick(improver).search(status.end, NESTED)
        report(improver, status, model.genes, before, model.cost)
