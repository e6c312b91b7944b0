"""Array types for kernels, and the few array routines that NumPy cannot do without allocating."""

import math
from typing import Annotated, Any

import numpy as np
from numba import types
from numpy.typing import NDArray

from ..native.binding import memmove
from ..native.jit import inline, kernel

Ints = Annotated[NDArray[np.int32], types.int32[::1]]
# Indices that cannot be negative spare the check for counting from the end.
Indices = Annotated[NDArray[np.uint32], types.uint32[::1]]
IntTable = Annotated[NDArray[np.int32], types.int32[:, ::1]]
Longs = Annotated[NDArray[np.int64], types.int64[::1]]
LongTable = Annotated[NDArray[np.int64], types.int64[:, ::1]]
LongCube = Annotated[NDArray[np.int64], types.int64[:, :, ::1]]
Floats = Annotated[NDArray[np.float64], types.float64[::1]]
FloatTable = Annotated[NDArray[np.float64], types.float64[:, ::1]]
Flags = Annotated[NDArray[np.uint8], types.uint8[::1]]

# In a kernel, `int()` leaves a 32-bit number as it is; `wide` widens it. An `unsigned`
# index is used without the check for counting from the end.
wide: Any = np.int64
unsigned: Any = np.uint32

MAX_TABLE_CELLS = 1 << 30


def table_shape(rows: int, columns: int) -> tuple[int, int]:
    """The shape, once it is known to be small enough to allocate."""
    if rows * columns > MAX_TABLE_CELLS:
        raise MemoryError(
            f"the design needs a table of {rows:,} x {columns:,} values on this instance, above"
            f" the limit of {MAX_TABLE_CELLS:,}; use a smaller population"
        )
    return rows, columns


# Takes the target and the source.
copy_into = memmove


@inline
def fill(target: Ints | Indices | Longs | Floats | Flags, value: float) -> None:
    for i in range(len(target)):
        target[i] = value


@inline
def count_up(target: Ints) -> None:
    for i in range(len(target)):
        target[i] = i


@inline
def reverse(values: Ints) -> None:
    last = len(values) - 1
    for i in range(len(values) // 2):
        values[i], values[last - i] = values[last - i], values[i]


@inline
def hamming(first: Ints, second: Ints) -> int:
    """The number of positions at which two solutions differ."""
    count = np.int32(0)
    for i in range(len(first)):
        count = np.int32(count + (first[i] != second[i]))
    return int(count)


@inline
def lowest(values: Floats) -> int:
    """The index of the first smallest value."""
    best = 0
    for i in range(1, len(values)):
        if values[i] < values[best]:
            best = i
    return best


@inline
def highest(values: Floats | Ints) -> int:
    """The index of the first largest value."""
    best = 0
    for i in range(1, len(values)):
        if values[i] > values[best]:
            best = i
    return best


@inline
def total(values: Floats) -> float:
    result = 0.0
    for value in values:
        result += value
    return result


@kernel
def select_rank(order: Ints, keys: Floats, rank: int) -> None:
    """Hoare's selection: rearrange `order` so that no key before `rank` exceeds one after it."""
    low, high = 0, len(order) - 1
    while low < high:
        pivot = keys[order[rank]]
        i, j = low, high
        while i <= j:
            while keys[order[i]] < pivot:
                i += 1
            while pivot < keys[order[j]]:
                j -= 1
            if i <= j:
                order[i], order[j] = order[j], order[i]
                i, j = i + 1, j - 1
        if j < rank:
            low = i
        if rank < i:
            high = j


@kernel
def sort_order(order: Ints, keys: Floats, spare: Ints) -> None:
    """A stable merge sort of the indices in `order` by their keys. `spare` is as long."""
    size, width = len(order), 8
    for i in range(size):
        item, j = order[i], i
        while j % width and keys[order[j - 1]] > keys[item]:
            order[j] = order[j - 1]
            j -= 1
        order[j] = item
    while width < size:
        copy_into(spare, order)
        for low in range(0, size - width, 2 * width):
            middle, high = low + width, min(low + 2 * width, size)
            i, j, out = low, middle, low
            while i < middle and j < high:
                left, right = np.uint32(spare[i]), np.uint32(spare[j])
                take_right = keys[right] < keys[left]
                order[out] = right if take_right else left
                i, j, out = i + (not take_right), j + take_right, out + 1
            # What is left of the right half is already in place.
            copy_into(order[out:], spare[i:middle])
        width *= 2


@inline
def sorting_price(size: int) -> float:
    return 20 + 5.5 * size * math.log2(size + 1)
