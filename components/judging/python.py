"""An objective in plain Python, which the kernels call back."""

import ctypes
from collections.abc import Callable
from typing import Any

from ..core.clock import halt
from ..native.records import call_address
from ..native.structs import PythonOnly, method
from .judge import Judge

CALLBACK_TYPE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)


class PythonJudge(Judge):
    address: int

    # From each decision as Python takes it, and a seed: the results. None ends the run.
    ask: PythonOnly = None

    def connect(self, ask: Callable[[list[Any], int], Any]) -> None:
        self.ask, shows, results = ask, [view.shown for view in self.views], self.results

        def answer(seed: int) -> int:
            # Nothing can be raised through the kernels.
            try:
                if found := self.ask([show() for show in shows], seed):
                    results[:] = found
                    return 1
            except BaseException as error:
                self.failure = error
            self.failed = True
            halt.py_func(self.clock)  # type: ignore[attr-defined]
            return 0

        self.callback = CALLBACK_TYPE(answer)
        self.address = ctypes.cast(self.callback, ctypes.c_void_p).value or 0

    @method
    def work_out(self, seed: int) -> bool:
        return call_address(self.address, seed) > 0
