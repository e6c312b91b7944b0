"""A TSP instance: cities with coordinates, or a table of distances."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...files.errors import InputError, quoted, suggestion
from ..solutions import numbers_by_name
from ..specification import Instance, Solution, fingerprint_of

MAX_CITIES = 2_000_000
MAX_EXPLICIT_CITIES = 10_000
TOO_MANY_CITIES = f"an instance has at most {MAX_CITIES:,} cities; split it into regions"
NOT_A_TABLE = f"a table of distances is square, with at most {MAX_EXPLICIT_CITIES:,} rows"
MAX_DISTANCE = 2**31 - 1
# Coordinates per city. EXACT is unrounded Euclidean distance, and SPHERE is the great circle in
# metres between decimal degrees; the others are TSPLIB's.
METRIC_AXES = {
    "EUC_2D": 2,
    "EUC_3D": 3,
    "CEIL_2D": 2,
    "MAN_2D": 2,
    "MAN_3D": 3,
    "MAX_2D": 2,
    "MAX_3D": 3,
    "ATT": 2,
    "GEO": 2,
    "EXACT_2D": 2,
    "EXACT_3D": 3,
    "SPHERE": 2,
}
METRIC_WORDS = {
    "EUC_2D": "distances in the plane, rounded (EUC_2D)",
    "EUC_3D": "distances in space, rounded (EUC_3D)",
    "EXACT_2D": "distances in the plane",
    "EXACT_3D": "distances in space",
    "SPHERE": "distances on the globe in metres",
}


class TspInstance(Instance):
    """`data` has a row per city: its coordinates or, if the metric is EXPLICIT, the distances from
    it. These are `directed` if any differs from the way back. `names` may be empty."""

    def __init__(
        self, name: str, metric: str, data: Any, source: object = None, names: Sequence[str] = ()
    ) -> None:
        self.name, self.metric = name, metric
        self.names = [city or str(number) for number, city in enumerate(names, 1)]
        self.data = np.array(data, np.float64, order="C") + 0.0
        self.size = len(self.data)
        cause = self.fault()
        if cause:
            raise InputError(cause, source)
        self.data.flags.writeable = False
        self.directed = metric == "EXPLICIT" and not np.array_equal(self.data, self.data.T)
        self.fingerprint = fingerprint_of(metric, self.data)

    def __repr__(self) -> str:
        return f"<tsp instance {self.name!r}: {self.size} cities, {self.metric}>"

    def contents(self) -> str:
        cities = "1 city" if self.size == 1 else f"{self.size:,} cities"
        if self.metric == "EXPLICIT":
            return f"{cities}, {'asymmetric' if self.directed else 'symmetric'} distances"
        return f"{cities}, {METRIC_WORDS.get(self.metric, f'{self.metric} distances')}"

    def renumbered(self, solution: Solution) -> Solution:
        if not self.names or "names" not in solution:
            return solution
        tour = numbers_by_name(solution["names"], solution.get("tour"), self.names, 1, "city")
        return solution | {"tour": tour}

    def fault(self) -> str | None:
        data = self.data
        if not 1 <= self.size <= MAX_CITIES:
            return f"an instance has 1 to {MAX_CITIES:,} cities, not {self.size:,}"
        if not np.isfinite(data).all():
            return (
                f"city {np.argwhere(~np.isfinite(data))[0, 0] + 1} has a value that is not finite"
            )
        if self.metric == "EXPLICIT":
            return table_fault(data)
        if self.metric not in METRIC_AXES:
            return f"unknown metric {quoted(self.metric)}; {suggestion(self.metric, METRIC_AXES)}"
        if data.shape[1] != METRIC_AXES[self.metric]:
            return f"{self.metric} needs {METRIC_AXES[self.metric]} coordinates for each city"
        if self.metric == "SPHERE" and (np.abs(data) > (90, 360)).any():
            city = np.argwhere(np.abs(data) > (90, 360))[0, 0] + 1
            return f"city {city} is not on the globe: give latitude and longitude in degrees"
        limit = 1e150 if self.metric.startswith("EXACT") else MAX_DISTANCE
        if np.abs(data).max() > 1e150 or np.ptp(data, axis=0).sum() >= limit:
            return f"the cities span more than {limit:.4g}; divide the coordinates by a constant"
        return None


def table_fault(table: NDArray[np.float64]) -> str | None:
    """Checks a table of distances, and clears its diagonal, which files fill as they like."""
    if table.shape[0] != table.shape[1] or len(table) > MAX_EXPLICIT_CITIES:
        return NOT_A_TABLE
    np.fill_diagonal(table, 0)
    for wrong, cause in (
        (table < 0, "is negative"),
        (table > MAX_DISTANCE, f"is above the limit of {MAX_DISTANCE:,}"),
    ):
        if wrong.any():
            a, b = np.argwhere(wrong)[0] + 1
            return f"the distance from city {a} to city {b} {cause}"
    return None


def plain_metric(points: NDArray[np.float64], exact: bool = False) -> str:
    """For points that name no metric: TSPLIB's rounding if they are whole numbers, else none."""
    rounded = not exact and (points == np.round(points)).all()
    return f"{'EUC' if rounded else 'EXACT'}_{points.shape[1]}D"
