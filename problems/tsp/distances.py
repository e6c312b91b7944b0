"""Distances as kernels see them: whole numbers, from a table if that is small enough."""

import math

import numpy as np
from numpy.typing import NDArray

from ...components.core.arrays import FloatTable, IntTable, wide
from ...components.native.jit import inline, kernel
from ...components.native.structs import Struct
from .instance import TspInstance
from .scaling import SCALED_SPAN, scaled_table

EUCLIDEAN, CEILING, PSEUDO, MANHATTAN, MAXIMUM, GEOGRAPHIC, GREAT_CIRCLE, TABULATED = range(8)
METRIC_CODES = {
    "EUC": EUCLIDEAN,
    "EXACT": EUCLIDEAN,
    "CEIL": CEILING,
    "ATT": PSEUDO,
    "MAN": MANHATTAN,
    "MAX": MAXIMUM,
    "GEO": GEOGRAPHIC,
    "SPHERE": GREAT_CIRCLE,
    "EXPLICIT": TABULATED,
}
# Past these sizes a table misses the CPU's caches and is slower than the formula.
PLANAR_TABLE_CITIES = 700
GLOBE_TABLE_CITIES = 3000


class Distances(Struct):
    """`points` has three columns. On the globe they are unit vectors."""

    metric: int
    points: FloatTable
    table: IntTable
    directed: bool
    # Nanoseconds of work for one distance.
    price: float
    # If distances were scaled, the true length of one unit; else 0.
    unit: float


def new_distances(instance: TspInstance) -> tuple[Distances, float]:
    """The distances, and the price of setting them up."""
    size, data = instance.size, instance.data
    metric = METRIC_CODES[instance.metric.split("_")[0]]
    result = Distances(metric=metric, directed=instance.directed, price=1.0)
    if metric == TABULATED:
        result.table, result.unit = scaled_table(data)
        return result, 3.0 * size * size
    on_globe = metric in (GEOGRAPHIC, GREAT_CIRCLE)
    if on_globe:
        latitude, longitude = (geo_radians(data) if metric == GEOGRAPHIC else np.radians(data)).T
        width = np.cos(latitude)
        data = np.c_[width * np.cos(longitude), width * np.sin(longitude), np.sin(latitude)]
    elif instance.metric.startswith("EXACT"):
        span = np.ptp(data, axis=0).sum() or 1
        data, result.unit = (data - data.min(axis=0)) / span * SCALED_SPAN, span / SCALED_SPAN
    result.points = np.ascontiguousarray(np.pad(data, ((0, 0), (0, 3 - data.shape[1]))))
    formula_price = 20.0 if on_globe else 3.0
    if size <= (GLOBE_TABLE_CITIES if on_globe else PLANAR_TABLE_CITIES):
        table = np.zeros((size, size), np.int32)
        tabulate(result, table)
        result.table = table
        return result, formula_price * size * size / 2
    result.price = formula_price
    return result, 20.0 * size


def geo_radians(data: NDArray[np.float64]) -> NDArray[np.float64]:
    """TSPLIB's GEO coordinates are degrees.minutes, and its pi is short."""
    degrees = np.trunc(data)
    return 3.141592 * (degrees + 5 * (data - degrees) / 3) / 180


@kernel
def tabulate(distances: Distances, table: IntTable) -> None:
    for a in range(len(table)):
        for b in range(a):
            table[a, b] = table[b, a] = distance(distances, a, b)


@inline
def distance(distances: Distances, a: int, b: int) -> int:
    i, j = np.uint32(a), np.uint32(b)
    if len(distances.table):
        return wide(distances.table[i, j])
    points = distances.points
    dx, dy, dz = (
        points[i, 0] - points[j, 0],
        points[i, 1] - points[j, 1],
        points[i, 2] - points[j, 2],
    )
    if distances.metric == EUCLIDEAN:
        return int(math.sqrt(dx * dx + dy * dy + dz * dz) + 0.5)
    if distances.metric == CEILING:
        return math.ceil(math.sqrt(dx * dx + dy * dy))
    return rare_distance(distances, abs(dx), abs(dy), abs(dz))


@kernel
def rare_distance(distances: Distances, dx: float, dy: float, dz: float) -> int:
    if distances.metric == PSEUDO:
        return math.ceil(math.sqrt((dx * dx + dy * dy) / 10))
    if distances.metric == MANHATTAN:
        return int(dx + dy + dz + 0.5)
    if distances.metric == MAXIMUM:
        return int(max(dx, dy, dz) + 0.5)
    angle = 2 * math.asin(min(1.0, math.sqrt(dx * dx + dy * dy + dz * dz) / 2))
    if distances.metric == GREAT_CIRCLE:
        return int(6371008.8 * angle + 0.5)
    return int(6378.388 * angle + 1)
