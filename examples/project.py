"""Project scheduling: activities with precedence share limited resources. End as early as possible.

heursmith solve project j120_6_1.rcp --plugin examples/project.py --time 10
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, IntTable, problem


class Project(NamedTuple):
    durations: Ints
    # By activity and resource.
    needs: IntTable
    capacities: Ints
    # An activity's successors are those from firsts[activity] up to firsts[activity + 1].
    firsts: Ints
    successors: Ints


def project(durations, needs, capacities, successors):
    if (np.array(needs) > capacities).any():
        raise ValueError("an activity needs more of a resource than there is")
    firsts = np.cumsum([0, *map(len, successors)])
    return Project(durations, needs, capacities, firsts, np.concatenate(successors))


def read(text):
    """Patterson: the numbers of activities and resources, and the capacities; then each activity's
    duration, needs, number of successors, and those, from 1."""
    numbers = map(int, text.split())

    def take(count):
        return np.fromiter(numbers, int, count)

    activities, resources = take(2)
    capacities = take(resources)
    rows = [(next(numbers), take(resources), take(next(numbers)) - 1) for _ in range(activities)]
    durations, needs, successors = zip(*rows, strict=True)
    return project(durations, needs, capacities, successors)


def generate(size, seed):
    """Like PSPLIB's: four scarce resources, and up to three successors."""
    rng = np.random.default_rng(seed)
    needs = rng.integers(1, 11, (size, 4)) * (rng.random((size, 4)) < rng.uniform(0.3, 1))
    later = (
        np.arange(activity + 1, min(size, activity + 2 + size // 3)) for activity in range(size)
    )
    successors = [rng.permutation(options)[: rng.integers(1, 4)] for options in later]
    capacities = 10 + (rng.uniform(1, 6) * needs.mean(axis=0)).astype(int)
    return project(rng.integers(1, 11, size), needs, capacities, successors)


def pairs(project):
    activities = np.repeat(np.arange(len(project.durations)), np.diff(project.firsts))
    return zip(activities, project.successors, strict=True)


def schedule(project, order, backward=False):
    """Each activity in turn starts as early as its predecessors and the resources allow. Backward,
    time runs from the project's end, and the successors come first."""
    starts, resources = np.zeros(len(order), np.int32), len(project.capacities)
    used = np.zeros((project.durations.sum(), resources), np.int32)
    for activity in order:
        start, duration = starts[activity], project.durations[activity]
        successors = project.successors[project.firsts[activity] : project.firsts[activity + 1]]
        for later in successors if backward else successors[:0]:
            start = max(start, starts[later] + project.durations[later])
        # From the last period back, so that a full one rules out all starts up to it.
        period, clear = start + duration - 1, start
        while period >= clear:
            full = False
            for resource in range(resources):
                load = used[period, resource] + project.needs[activity, resource]
                full |= load > project.capacities[resource]
            if full:
                start, clear, period = period + 1, start + duration, period + duration + 1
            period -= 1
        for period in range(start, start + duration):
            for resource in range(resources):
                used[period, resource] += project.needs[activity, resource]
        starts[activity] = start
        for later in successors[:0] if backward else successors:
            starts[later] = max(starts[later], start + duration)
    return starts


@problem(
    "project",
    data=Project,
    size=lambda project: len(project.durations),
    precedence=pairs,
    read=read,
    generate=generate,
    usual_size=120,
)
def makespan(project, order):
    return (schedule(project, order) + project.durations).max()


@makespan.repair
def justify(project, order):
    """The order of the schedule when it is pushed to its end (Valls, Ballestin and Quintanilla
    2005), which is never worse."""
    for backward in (False, True):
        ends = schedule(project, order, backward) + project.durations
        order[:] = order[np.argsort(ends[order])[::-1]]


@makespan.details
def timetable(project, order):
    return {"starts": schedule(project, order)}
