"""Online bin packing: each item goes into a bin before the next is seen. A rule chooses the bin.

heursmith design bin-packing --plugin examples/bin_packing.py
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, rule, rule_choice, simulation


class Stream(NamedTuple):
    capacity: int
    sizes: Ints


class Fit(NamedTuple):
    """An item, and each free room that it fits in. A new bin has the whole capacity."""

    size: float
    capacity: float
    room: Ints
    left: Ints
    # The open bins that have this room, and those that have what would be left.
    count: Ints
    count_left: Ints


def read(text):
    """The capacity and the number of items; then their sizes."""
    capacity, count, *sizes = map(int, text.split())
    if count != len(sizes) or not all(0 < size <= capacity for size in sizes):
        raise ValueError(f"expected {count} sizes from 1 to {capacity}")
    return Stream(capacity, sizes)


def generate(count, seed):
    """As Romera-Paredes et al. 2024: Weibull sizes of shape 3 and scale 45, in bins of 100."""
    return Stream(100, (45 * np.random.default_rng(seed).weibull(3, count)).round().clip(1, 100))


@simulation(
    "bin-packing",
    data=Stream,
    size=lambda stream: len(stream.sizes),
    solution="bins",
    fit=rule(Fit),
    read=read,
    generate=generate,
    usual_size=5000,
    designs={
        "best-fit": "simulate(room)",
        # Csirik et al. 2006: keep the sum of the squared counts least.
        "sum-of-squares": "simulate(choose(left, 2 * count_left + 1, 0)"
        " - choose(count, 2 * count - 1, 0))",
    },
)
def pack(stream, me):
    capacity, opened = stream.capacity, 0
    bins, beneath = np.empty((2, len(stream.sizes)), np.int32)
    # By free room: how many open bins have it, and the top of their stack.
    having, top = np.zeros((2, capacity + 1), np.int32)
    rooms, lefts, counts, counts_left = np.empty((4, capacity + 1), np.int32)
    for item, size in enumerate(stream.sizes):
        k = 0
        for room in range(size, capacity + 1):
            rooms[k], lefts[k] = room, room - size
            counts[k], counts_left[k] = having[room], having[room - size]
            k += having[room] > 0 or room == capacity
        fit = Fit(size, capacity, rooms[:k], lefts[:k], counts[:k], counts_left[:k])
        room = rooms[rule_choice(me.fit, fit)]
        if room == capacity:
            bins[item], opened = opened, opened + 1
        else:
            bins[item], top[room] = top[room], beneath[top[room]]
            having[room] -= 1
        if room > size:
            beneath[bins[item]], top[room - size] = top[room - size], bins[item]
            having[room - size] += 1
    return opened, bins


@pack.validator
def bins_used(stream, bins):
    if len(bins) != len(stream.sizes) or bins.min() < 0 or bins.max() >= len(bins):
        raise ValueError("each item needs a bin, numbered from 0")
    loads = np.zeros(len(bins))
    for item in range(len(bins)):
        loads[bins[item]] += stream.sizes[item]
    if loads.max() > stream.capacity:
        raise ValueError("a bin is too full")
    return np.count_nonzero(loads)


# As in release b8073f3. Files of equal text are one plugin, and this line keeps it apart.
