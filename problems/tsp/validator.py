"""Checks and measures a tour with plain NumPy. It shares no code with the search."""

import math
from collections import Counter

import numpy as np
from numpy.typing import NDArray

from ..specification import InfeasibleError, Solution
from .instance import TspInstance


def validate_tour(instance: TspInstance, solution: Solution) -> float:
    tour = solution.get("tour")
    if not isinstance(tour, list) or not set(map(type, tour)) <= {int}:
        raise InfeasibleError("the solution needs a 'tour': a list of whole numbers")
    cities = range(1, instance.size + 1)
    if sorted(tour) != list(cities):
        visits = Counter(tour)
        for city, count in visits.items():
            if city not in cities:
                raise InfeasibleError(f"there is no city {city}: they run from 1 to {len(cities)}")
            if count > 1:
                raise InfeasibleError(f"city {city} is visited {count} times")
        raise InfeasibleError(f"city {min(set(cities) - set(tour))} is not visited")
    here = np.array(tour) - 1
    length = math.fsum(leg_lengths(instance, here, np.roll(here, -1))) if len(tour) > 1 else 0.0
    return int(length) if length.is_integer() else length


def leg_lengths(
    instance: TspInstance, here: NDArray[np.int64], there: NDArray[np.int64]
) -> NDArray[np.float64]:
    family = instance.metric.split("_")[0]
    if family == "EXPLICIT":
        return instance.data[here, there]
    a, b = instance.data[here], instance.data[there]
    if family == "GEO":
        (lat_a, lon_a), (lat_b, lon_b) = (
            (3.141592 * (np.trunc(p) + 5 * (p - np.trunc(p)) / 3) / 180).T for p in (a, b)
        )
        q1, q2, q3 = np.cos(lon_a - lon_b), np.cos(lat_a - lat_b), np.cos(lat_a + lat_b)
        return np.floor(
            6378.388 * np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1)) + 1
        )
    if family == "SPHERE":
        halves = np.sin(np.radians(a - b) / 2) ** 2
        widths = np.cos(np.radians(a[:, 0])) * np.cos(np.radians(b[:, 0]))
        haversine = np.minimum(1, halves[:, 0] + widths * halves[:, 1])
        return np.floor(2 * 6371008.8 * np.arcsin(np.sqrt(haversine)) + 0.5)
    steps = np.abs(a - b)
    squares = (steps * steps).sum(axis=1)
    if family == "EXACT":
        return np.sqrt(squares)
    if family in ("CEIL", "ATT"):
        return np.ceil(np.sqrt(squares / (10 if family == "ATT" else 1)))
    if family == "EUC":
        return np.floor(np.sqrt(squares) + 0.5)
    return np.floor((steps.sum(axis=1) if family == "MAN" else steps.max(axis=1)) + 0.5)
