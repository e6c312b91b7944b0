"""The volume that a front dominates, up to a reference point (Zitzler and Thiele 1999)."""

from typing import Any

import numpy as np


def undominated(points: Any) -> list[int]:
    """The rows that no other beats or, of equal ones, comes before; by their first column."""
    kept: list[int] = []
    for row in np.lexsort(points.T[::-1]).tolist():
        if not (points[kept] <= points[row]).all(axis=1).any():
            kept.append(row)
    return kept


def hypervolume(points: Any, reference: Any) -> float:
    """Less is better. By exclusive volumes (While, Bradstreet and Barone 2012)."""
    points = points[(points < reference).all(axis=1)]
    if not len(points):
        return 0.0
    if points.shape[1] == 2:
        across, up = points[np.lexsort(points.T[::-1])].T
        widths = np.diff(across, append=reference[0])
        return float((widths * (reference[1] - np.minimum.accumulate(up))).sum())
    points, volume = points[undominated(points)], 0.0
    for row, point in enumerate(points):
        covered = hypervolume(np.maximum(points[:row, 1:], point[1:]), reference[1:])
        volume += (reference[0] - point[0]) * (np.prod(reference[1:] - point[1:]) - covered)
    return float(volume)
