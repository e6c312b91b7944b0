"""How good a packing rule without counts can be, whatever its formula.

Such a rule is a table of scores by an item's size and a bin's room. This tunes a table of about 500
numbers directly, by an evolution strategy, from several starts. The result is no proof of a bound.
"""

import numba
import numpy as np
from common import gap
from rule_quality import NEW
from rule_studies import weibull_stream

CAPACITY, PAIRS, GENERATIONS, STEP = 100, 40, 2400, 0.35
# Hardly any item fits in less room than this.
DEAD_ROOM, SETTLING_ITEMS = 6, 2000
ROOMS = np.arange(CAPACITY + 1)
KNOTS = [0, 1, 2, 3, 4, 6, 10, 14, 17, 19, 21, 23, 26, 30, 35, 40, 45, 50, 55, 60, 70, 80, 99, 100]
# Scores by the room that would be left, at the rooms 0, 1, 2, 20, 23 and 100.
STARTS = {"flat": [0] * 6, "near fits": [-6, -2, 2, 2, 0, 0], "exact fits": [-12, 12, 12, 4, 0, 0]}


def ramps(knots):
    return np.array([np.interp(ROOMS, knots, unit) for unit in np.eye(len(knots))]).T


SMOOTH, COARSE = ramps(KNOTS), ramps(range(0, CAPACITY + 1, 10))
ENDS = np.cumsum([len(KNOTS), len(KNOTS), 11 * 11, *[len(ROOMS)] * 3])
LEFTS = (ROOMS - ROOMS[:, None]).clip(0)


def table_of(numbers):
    by_left, by_room, joint, each_left, each_room, new_bin = np.split(numbers, ENDS[:-1])
    table = (SMOOTH @ by_left + each_left / 2)[LEFTS] - (SMOOTH @ by_room + each_room / 2)
    table += COARSE @ joint.reshape(11, 11) @ COARSE.T
    table[:, CAPACITY] += new_bin / 2
    return table.astype(np.float32)


@numba.njit(fastmath=True)
def pack(table, sizes):
    """The bins; and the waste with the open bins' averaged over time, which is less noisy."""
    having, absent = np.zeros(CAPACITY + 1, np.int32), np.full(CAPACITY + 1, 1e9, np.float32)
    bins = free = dead = live = 0
    for item, size in enumerate(sizes):
        best, least = CAPACITY, table[size, CAPACITY]
        for room in range(CAPACITY - 1, size - 1, -1):
            if table[size, room] + absent[room] <= least:
                best, least = room, table[size, room] + absent[room]
        bins, free = bins + (best == CAPACITY), free + CAPACITY * (best == CAPACITY) - size
        having[best] -= 1
        having[best - size] += 1
        absent[best], absent[best - size] = 1e9 * (having[best] <= 0), 0
        dead += (best - size) * (best - size < DEAD_ROOM) - best * (best < DEAD_ROOM)
        live += (free - dead) * (item >= SETTLING_ITEMS)
    return bins, dead + live / (len(sizes) - SETTLING_ITEMS)


def stream(seed):
    return weibull_stream(seed).sizes.astype(np.int64)


def tuned(start, rng):
    mean = np.zeros(ENDS[-1])
    mean[: len(KNOTS)] = np.interp(KNOTS, [0, 1, 2, 20, 23, 100], start)
    for generation in range(GENERATIONS):
        steps, streams = (
            rng.normal(size=(PAIRS, len(mean))),
            map(stream, rng.integers(2**62, size=4)),
        )
        losses = np.array(
            [
                pack(table_of(mean + STEP * step), own)[1]
                - pack(table_of(mean - STEP * step), own)[1]
                for step, own in zip(steps, list(streams) * (PAIRS // 4), strict=True)
            ]
        )
        rate = 0.24 if generation < 0.6 * GENERATIONS else 0.08
        mean -= rate * (losses / (losses.std() + 1e-9)).clip(-2, 2) @ steps / PAIRS
    return table_of(mean)


if __name__ == "__main__":
    tests = list(map(stream, NEW))
    bound = sum(np.ceil(sizes.sum() / CAPACITY) for sizes in tests)
    for name, scores in STARTS.items():
        found = tuned(scores, np.random.default_rng(0))
        print(f"from {name}: {gap(sum(pack(found, own)[0] for own in tests), bound):.2f}%")
