"""How a gene, which is a key, stands for an amount."""

import math
from typing import Any

import numpy as np

from ...core.arrays import Flags, Floats
from ...native.jit import inline
from ...native.structs import Struct

GENE_STEPS = 2.0**31
# This share of a real amount's range lies beyond each bound and stands for the bound itself, which
# is often best and which steps of random length would never meet.
BOUND_MARGIN = 0.02


class AmountScale(Struct):
    """An amount is `origin + slope * gene`, rounded down if it is whole, within its bounds."""

    lows: Floats
    highs: Floats
    whole: Flags
    origins: Floats
    slopes: Floats


def gene_lines(lows: Any, highs: Any, whole: Any, margin: float = BOUND_MARGIN) -> tuple[Any, Any]:
    """The origins and the slopes."""
    spans = np.where(whole, highs - lows + 1, (highs - lows) * (1 + 2 * margin))
    return np.where(whole, lows, lows - margin * (highs - lows)), spans / GENE_STEPS


def new_scale(lows: Any, highs: Any, whole: Any, margin: float = BOUND_MARGIN) -> AmountScale:
    scale = AmountScale(lows=lows, highs=highs, whole=whole.astype(np.uint8))
    scale.origins, scale.slopes = gene_lines(lows, highs, whole, margin)
    return scale


def amounts_of(genes: Any, lows: Any, highs: Any, whole: Any) -> Any:
    """`amount_at`, for whole arrays in Python."""
    origins, slopes = gene_lines(lows, highs, whole)
    amounts = origins + slopes * genes
    return np.clip(np.where(whole, np.floor(amounts), amounts), lows, highs)


def genes_for(amounts: Any, lows: Any, highs: Any, whole: Any) -> Any:
    """`gene_for`, likewise."""
    origins, slopes = gene_lines(lows, highs, whole)
    steps = (amounts + 0.5 * whole - origins) / np.where(slopes, slopes, 1)
    steps += 2 * ~whole * ((amounts >= highs).astype(int) - (amounts <= lows))
    return np.clip(np.floor(steps + 0.5), 0, GENE_STEPS - 1)


@inline
def amount_at(scale: AmountScale, element: int, gene: int) -> float:
    amount = scale.origins[element] + scale.slopes[element] * gene
    amount = np.floor(amount) if scale.whole[element] else amount
    return max(scale.lows[element], min(amount, scale.highs[element]))


@inline
def gene_for(scale: AmountScale, element: int, amount: float) -> int:
    """The gene whose amount is nearest, and at a bound exactly that."""
    if not scale.slopes[element]:
        return 0
    steps = (amount + 0.5 * scale.whole[element] - scale.origins[element]) / scale.slopes[element]
    if not scale.whole[element]:
        steps += 2 * ((amount >= scale.highs[element]) - (amount <= scale.lows[element]))
    return int(max(0.0, min(math.floor(steps + 0.5), GENE_STEPS - 1)))
