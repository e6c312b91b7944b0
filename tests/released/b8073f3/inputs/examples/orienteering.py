"""Team orienteering: a few routes of limited length collect the greatest score.

heursmith solve orienteering p4.2.h.txt --plugin examples/orienteering.py --time 10
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Floats, FloatTable, problem

# Points count from 0. The start and the end are the last two rows and columns of the distances.
START, END = -2, -1


class Course(NamedTuple):
    distances: FloatTable
    scores: Floats
    routes: int
    limit: float


class Stretch(NamedTuple):
    first: int
    last: int
    length: float
    score: float


def course(points, scores, routes, limit):
    """The first point is the start, and the last the end."""
    points = np.vstack([points[1:-1], points[0], points[-1]])
    # The limit's margin is wider than any rounding.
    return Course(np.linalg.norm(points[:, None] - points, axis=2), scores, routes, limit + 1e-7)


def read(text):
    """Chao, Golden and Wasil: n, m and tmax, each behind its name; then x, y and a score."""
    _, count, _, routes, _, limit, *numbers = text.replace(";", " ").split()
    rows = np.array(numbers, float).reshape(int(count), 3)
    return course(rows[:, :2], rows[1:-1, 2], int(routes), float(limit))


def generate(size, seed):
    """Two to four routes, which together reach from a third of the points to nearly all."""
    rng = np.random.default_rng(seed)
    points, routes = rng.uniform(0, 30, (size + 2, 2)), rng.integers(2, 5)
    points[-1] = points[0] if seed % 2 else points[-1]
    direct = np.linalg.norm(points[0] - points[-1])
    limit = 0.7 * direct + max(0.5 * direct + 10, rng.uniform(7, 22) * size**0.5 / routes)
    return course(points, rng.integers(1, 31, size), routes, limit)


@problem(
    "orienteering",
    data=Course,
    size=lambda course: len(course.scores),
    encoding="lists",
    lists=lambda course: course.routes,
    optional=True,
    maximise=True,
    constrained=True,
    read=read,
    generate=generate,
    usual_size=100,
)
def score(course, routes):
    total = overrun = 0.0
    for route in routes:
        here, length = START, 0.0
        for point in route:
            length += course.distances[here, point]
            here, total = point, total + course.scores[point]
        if len(route):
            overrun += max(0.0, length + course.distances[here, END] - course.limit)
    return total, overrun


@score.distance
def distance(course, a, b):
    return course.distances[a, b]


@score.segment(Stretch)
def visit(course, point):
    return Stretch(point, point, 0.0, course.scores[point])


@score.join
def join(course, a, b):
    length = a.length + course.distances[a.last, b.first] + b.length
    return Stretch(a.first, b.last, length, a.score + b.score)


@score.segment_cost
def whole_route(course, runner, route):
    out, back = course.distances[START, route.first], course.distances[route.last, END]
    return route.score, out + route.length + back - course.limit


# As in release b8073f3. Files of equal text are one plugin, and this line keeps it apart.
