"""The load of each slot in each horizon: a plain table if that is small, else a hash table."""

import numpy as np

from ...components.core.arrays import Longs
from ...components.native.jit import inline, kernel
from ...components.native.structs import Struct

DENSE_CELLS = 1 << 22


class SlotLoads(Struct):
    """Keys below the size of `dense` are indices into it. The rest go by linear probing, where a
    load of 0 marks a free cell."""

    dense: Longs
    keys: Longs
    loads: Longs


def new_slot_loads(cells: int, most_in_use: int) -> SlotLoads:
    table = SlotLoads(dense=np.zeros(min(cells, DENSE_CELLS), np.int64))
    table.keys, table.loads = np.zeros(
        (2, 2 << most_in_use.bit_length() if cells > DENSE_CELLS else 1), np.int64
    )
    return table


@inline
def home_cell(table: SlotLoads, key: int) -> int:
    return (key * 0x2545F4914F6CDD1D >> 24) & (len(table.keys) - 1)


@kernel
def cell_of(table: SlotLoads, key: int) -> int:
    cell = home_cell(table, key)
    while table.loads[cell] and table.keys[cell] != key:
        cell = (cell + 1) & (len(table.keys) - 1)
    return cell


@inline
def slot_load(table: SlotLoads, key: int) -> int:
    return (
        table.dense[np.uint64(key)] if key < len(table.dense) else table.loads[cell_of(table, key)]
    )


@inline
def add_slot_load(table: SlotLoads, key: int, change: int) -> None:
    if key < len(table.dense):
        table.dense[np.uint64(key)] += change
    elif change:
        add_hashed_load(table, key, change)


@kernel
def add_hashed_load(table: SlotLoads, key: int, change: int) -> None:
    hole, mask = cell_of(table, key), len(table.keys) - 1
    table.keys[hole] = key
    table.loads[hole] += change
    # A cell that has become free would cut off the entries that were pushed past it.
    cell = (hole + 1) & mask
    while not table.loads[hole] and table.loads[cell]:
        if (cell - home_cell(table, table.keys[cell])) & mask >= (cell - hole) & mask:
            table.keys[hole], table.loads[hole], table.loads[cell] = (
                table.keys[cell],
                table.loads[cell],
                0,
            )
            hole = cell
        cell = (cell + 1) & mask
