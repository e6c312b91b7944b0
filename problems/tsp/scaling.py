"""Turns a table of fractional distances into whole numbers, whatever stands for "no way"."""

import numpy as np
from numpy.typing import NDArray

# Fractional distances are scaled up to this and rounded; the validator reports the true length.
SCALED_SPAN = 1e9
# Distances of up to this many times a short one leave the short ones enough digits.
HARMLESS_RATIO = 1e5


def scaled_table(data: NDArray[np.float64]) -> tuple[NDArray[np.int32], float]:
    """The table, and the true length of its unit: 0 if the distances are whole as they are."""
    if (data == np.round(data)).all():
        return data.astype(np.int32), 0
    sample = data[:: 1 + len(data) // 100]
    harmless = HARMLESS_RATIO * np.median(sample.min(axis=1, where=sample > 0, initial=data.max()))
    if data.max() > harmless:
        # No best tour has a leg that is longer than a whole other tour.
        data = np.minimum(data, max(harmless, 2 * some_tour_length(data)))
        lower_longest(data, harmless)
    scale = SCALED_SPAN / data.max()
    return np.round(data * scale).astype(np.int32), 1 / scale


def some_tour_length(data: NDArray[np.float64]) -> float:
    """Each city in turn is inserted where it adds least, which avoids long legs well."""
    following, legs = np.zeros(len(data), int), np.zeros(len(data))
    for city in range(1, len(data)):
        before = (data[:city, city] + data[city, following[:city]] - legs[:city]).argmin()
        following[city], following[before] = following[before], city
        legs[before], legs[city] = data[before, city], data[city, following[city]]
    return float(legs.sum())


def lower_longest(data: NDArray[np.float64], harmless: float) -> None:
    """Takes the same off all of the longest distances, as long as one more of them still outweighs
    all else in a tour. Any two tours then compare as they did."""
    longest = data > data.max() / 2
    least = data.min(where=longest, initial=np.inf)
    all_else = len(data) * (data.max(where=~longest, initial=0) + data.max() - least)
    if least > (enough := max(harmless, 2 * all_else)):
        data[longest] -= least - enough
