"""Small problems that use the ways of declaring which the examples do not."""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import (
    Floats,
    FloatTable,
    crossover,
    move,
    mutation,
    objective_of,
    problem,
    random_below,
    recreate,
    ruin,
    start,
    whole,
)


class Field(NamedTuple):
    distances: FloatTable
    weights: Floats
    # By element, a time for each of three lists.
    times: FloatTable


def generate(size, seed):
    rng = np.random.default_rng(seed)
    return Field(
        rng.uniform(1, 9, (size, size)), rng.uniform(1, 9, size), rng.uniform(1, 9, (size, 3))
    )


SHARED = {"data": Field, "size": lambda field: len(field.weights), "generate": generate}


def path_length(field, items):
    length = 0.0
    for place in range(1, len(items)):
        length += field.distances[items[place - 1], items[place]]
    return length


@problem("path", **SHARED)
def path(field, order):
    return path_length(field, order)


class Sums(NamedTuple):
    forward: Floats
    backward: Floats


@path.state
def sums(field, order):
    forward, backward = np.zeros(len(order)), np.zeros(len(order))
    for i in range(1, len(order)):
        forward[i] = forward[i - 1] + field.distances[order[i - 1], order[i]]
        backward[i] = backward[i - 1] + field.distances[order[i], order[i - 1]]
    return Sums(forward, backward)


@path.delta("reverse")
def reverse_change(field, order, state, i, j):
    change = state.backward[j] - state.backward[i] - state.forward[j] + state.forward[i]
    if i > 0:
        change += field.distances[order[i - 1], order[j]] - field.distances[order[i - 1], order[i]]
    if j + 1 < len(order):
        change += field.distances[order[i], order[j + 1]] - field.distances[order[j], order[j + 1]]
    return change


@path.distance
def path_distance(field, a, b):
    return field.distances[a, b]


@move("rotate", problem=path)
def rotate(me, order, number):
    order[:] = np.concatenate((order[number + 1 :], order[: number + 1]))


@rotate.count
def rotations(me, order):
    return len(order) - 1


@rotate.delta
def rotation_change(me, order, state, number):
    distances = me.data.distances
    return distances[order[-1], order[0]] - distances[order[number], order[number + 1]]


@recreate("keep", problem=path)
def keep_at_the_end(me, order, removed):
    if order[-1] != removed[-1]:
        raise ValueError("the removed elements are at the end")


def machine_time(field, machine, jobs):
    time = path_length(field, jobs)
    for job in jobs:
        time += field.times[job, machine]
    return time


@problem("makespan", encoding="lists", lists=3, total="max", **SHARED)
def makespan(field, queues):
    longest = 0.0
    for machine in range(3):
        longest = max(longest, machine_time(field, machine, queues[machine]))
    return longest


class Busy(NamedTuple):
    first: int
    last: int
    time: float


@makespan.segment(Busy)
def one_job(field, machine, job):
    return Busy(job, job, field.times[job, machine])


@makespan.join
def two_stretches(field, a, b):
    return Busy(a.first, b.last, a.time + field.distances[a.last, b.first] + b.time)


@makespan.segment_cost
def busy_time(field, machine, busy):
    return busy.time


@problem("prizes", encoding="lists", optional=True, constrained=True, **SHARED)
def prizes(field, trips):
    """Each trip costs 3 and its length, and each element that is left out its weight."""
    total, excess = field.weights.sum(), 0.0
    for trip in trips:
        cost, over = trip_cost(field, 0, trip)
        total, excess = total + cost, excess + max(0.0, over)
    return total, excess


@prizes.list_cost
def trip_cost(field, number, trip):
    cost = 3 + path_length(field, trip)
    for element in trip:
        cost -= field.weights[element]
    return cost, len(trip) - 3.0


@problem("groups", encoding="lists", **SHARED)
def groups(field, lists):
    """It is no sum over the lists."""
    total = 0.0
    for items in lists:
        total += path_length(field, items)
    return total + len(lists) ** 2


@start("together", problem=groups)
def together(me, lists):
    for items in lists[1:]:
        while len(items):
            lists[0].append(items.pop())


@mutation("alone", problem=groups)
def alone(me, lists):
    lists[-1].append(lists[0].pop())


@crossover("father", problem=groups)
def like_father(me, mother, father, child):
    child[:] = father


@ruin("first_list", problem=groups, repeat=whole(1, 0, 1))
def first_list(me, lists, chosen):
    for index in range(len(chosen)):
        chosen[index] = lists[0][0 if me.repeat else random_below(me, len(lists[0]))]


@recreate("cheaper_end", problem=groups)
def cheaper_end(me, lists, removed):
    for element in removed:
        lists[0].append(element)
        behind = objective_of(me, lists)
        lists[0].insert(0, lists[0].pop())
        if behind < objective_of(me, lists):
            lists[0].append(lists[0].pop(0))


@move("turn_round", problem=groups)
def turn_round(me, lists, number):
    lists[number].reverse()


@turn_round.count
def list_count(me, lists):
    return len(lists)


@problem("corner", encoding="keys", constrained=True, maximise=True, **SHARED)
def corner(field, keys):
    return (keys * field.weights).sum(), keys.sum() - 1


@mutation("halve", problem=corner)
def halve(me, keys):
    keys[random_below(me, len(keys))] /= 2


# As in release b8073f3. Files of equal text are one plugin, and this line keeps it apart.
