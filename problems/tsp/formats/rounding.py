"""Warns where the search's whole numbers are too coarse for an instance."""

import numpy as np

from ..instance import TspInstance
from ..scaling import SCALED_SPAN, scaled_table

# Of the short distances, which are those that a tour chooses among.
HARMLESS_SHARE = 0.02
SAMPLED_CITIES, SAMPLED_DISTANCES, SHORTEST = 50, 5_000_000, 6


def rounding_notes(instance: TspInstance) -> tuple[str, ...]:
    """For an instance whose metric its user did not choose."""
    data, size = instance.data, instance.size
    if size < 4 or instance.metric == "SPHERE":
        return ()
    sample = data[:: size // min(SAMPLED_CITIES, size, 1 + SAMPLED_DISTANCES // size)]
    if instance.metric == "EXPLICIT":
        unit = scaled_table(data)[1] or 1
        remedy = "write whole numbers, or make the longest distances shorter"
    else:
        sample = np.array([np.linalg.norm(data - point, axis=1) for point in sample])
        unit, remedy = 1, "--layout exact-points does not round"
        if instance.metric.startswith("EXACT"):
            unit, remedy = np.ptp(data, axis=0).sum() / SCALED_SPAN, "look for a far-off city"
    count = min(SHORTEST, size - 1)
    short = np.partition(sample, count, axis=1)[:, :count] / (unit or 1)
    share = np.abs(short - np.round(short)).sum() / (short.sum() or 1)
    if share <= HARMLESS_SHARE:
        return ()
    return (
        f"distances are rounded to {'whole numbers' if unit == 1 else f'steps of {unit:.3g}'},"
        f" which changes the short ones by {share:.0%}, so rounding may decide the tour; {remedy}",
    )
