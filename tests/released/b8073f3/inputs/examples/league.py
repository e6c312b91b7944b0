from typing import NamedTuple

import numpy as np

from heursmith.plugin import IntTable, problem


class League(NamedTuple):
    # How often the team of a row has beaten the team of a column.
    wins: IntTable


def generate(size, seed):
    rng = np.random.default_rng(seed)
    strength = rng.normal(0, 0.3, size)
    return League(rng.poisson(np.exp(strength[:, None] - strength)))


def read(text):
    return League(np.loadtxt(text.splitlines(), int))


@problem("league", data=League, size=lambda league: len(league.wins), read=read, generate=generate)
def upsets(league, order):
    count = 0
    for place in range(len(order)):
        for above in range(place):
            count += league.wins[order[place], order[above]]
    return count


@upsets.delta("insert")
def insertion(league, order, i, j):
    team, change = order[i], 0
    for place in range(min(i, j), max(i, j) + 1):
        change += league.wins[team, order[place]] - league.wins[order[place], team]
    return change if i < j else -change


# As in release b8073f3. Files of equal text are one plugin, and this line keeps it apart.
