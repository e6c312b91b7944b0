"""An order of the elements."""

from typing import Any

import numpy as np

from ...pricing.deltas import DeltaModel


class OrderModel(DeltaModel):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.places = np.empty(self.size, np.int32)
