"""What a selector knows of its operators, the arms of its bandit."""

import numpy as np

from ..core.arrays import Floats
from ..native.structs import Struct


class Arms(Struct):
    """One entry per operator. `uses`, `efforts` and `effects` (per effort) cover the latest
    window."""

    picks: Floats
    uses: Floats
    efforts: Floats
    effects: Floats
    qualities: Floats
    probabilities: Floats


def new_arms(count: int) -> Arms:
    return Arms(
        picks=np.zeros(count),
        uses=np.zeros(count),
        efforts=np.zeros(count),
        effects=np.zeros(count),
        qualities=np.full(count, 1 / count),
        probabilities=np.full(count, 1 / count),
    )
