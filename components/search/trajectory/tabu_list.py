"""The memory of a tabu search."""

import numpy as np

from ...core.arrays import Longs
from ...native.jit import inline
from ...native.structs import Struct


class TabuList(Struct):
    """Until when each pair of numbers is forbidden. Pairs are hashed, and a rare collision only
    forbids a little more."""

    expiries: Longs
    now: int
    until: int


def new_tabu_list(size: int) -> TabuList:
    return TabuList(expiries=np.zeros(1 << min(20, max(12, (64 * size).bit_length())), np.int64))


@inline
def pair_hash(first: int, second: int, table_size: int) -> int:
    """A place in a table whose size is a power of two."""
    return ((first * 0x1F3D5B79 + second) * 0x2545F4914F6CDD1D >> 32) & (table_size - 1)


@inline
def forbid(tabu: TabuList, first: int, second: int) -> None:
    tabu.expiries[pair_hash(first, second, len(tabu.expiries))] = tabu.until


@inline
def is_forbidden(tabu: TabuList, first: int, second: int) -> bool:
    return tabu.expiries[pair_hash(first, second, len(tabu.expiries))] > tabu.now
