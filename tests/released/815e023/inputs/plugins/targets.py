"""A problem on keys, with nothing optional."""

from typing import NamedTuple

from heursmith.plugin import Floats, problem


class Targets(NamedTuple):
    at: Floats


def read(text):
    return Targets(at=[float(word) for word in text.split()])


@problem("targets", data=Targets, read=read, size=lambda targets: len(targets.at), encoding="keys")
def squared_error(targets, keys):
    total = 0.0
    for i in range(len(keys)):
        total += (keys[i] - targets.at[i]) ** 2
    return total
