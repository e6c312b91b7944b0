"""Neighbour lists."""

import numpy as np

from ...components.arrays import IntTable, copy_into
from ...components.clock import Alarm, work_clock
from ...components.native.jit import kernel
from .kd_tree import ANY_QUADRANT, Finder, find_nearest, new_finder
from .tour import Tour


def nearest_cities(tour: Tour, count: int) -> IntTable:
    """For each city, the nearest others in order."""
    count = min(count, tour.size - 1)
    finder = new_finder(tour, work_clock(None, Alarm()), max(1, count))

    def make() -> tuple[IntTable, float]:
        table = np.empty((tour.size, count), np.int32)
        if count:
            list_nearest(finder, table)
        return table, finder.clock.spent

    return tour.shared(("nearest", count), make)


@kernel
def list_nearest(finder: Finder, table: IntTable) -> None:
    for city in finder.tree.cities:
        count = find_nearest(finder, city, table.shape[1], ANY_QUADRANT)
        copy_into(table[city], finder.found[:count])
