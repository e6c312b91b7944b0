"""The interface of every template."""

from ..component import parameter
from ..native.structs import method
from ..operators import Operator
from ..start import Start
from ..status import Status, new_status


class Search(Operator, kind="search"):
    start: Start | None = parameter("none", "builds start solutions; none: at random")
    status: Status

    def prepare(self) -> None:
        self.status = new_status(self.model)

    @method
    def search(self, end: float, iterations: int) -> None:
        """Leave the best solution found as the model's working solution.

        It stops when the share `end` of the run's budget is used, or after `iterations`.
        """
        raise NotImplementedError
