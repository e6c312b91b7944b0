"""An order of the elements."""

from typing import Any

import numpy as np

from ..deltas.model import DeltaModel


class OrderModel(DeltaModel):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.places = np.empty(self.size, np.int32)
