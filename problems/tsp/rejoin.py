"""The one way in which moves change the working tour: cut it into pieces, and join them anew."""

import numpy as np

from ...components.core.arrays import copy_into
from ...components.core.clock import charge
from ...components.core.model import touch
from ...components.core.queues import push
from ...components.native.jit import inline, kernel
from .tour import ANY_CITY, Tour, city_at, leg, wrapped

# The columns of `Tour.pieces`.
FIRST, LENGTH, STEP = range(3)


@inline
def set_piece(tour: Tour, index: int, first: int, length: int, step: int) -> None:
    """A piece is `length` cities of the tour as it stands, from a position on in a direction."""
    piece = tour.pieces[index]
    piece[FIRST], piece[LENGTH], piece[STEP] = wrapped(first, tour.size), length, step


@inline
def wake_edge(tour: Tour, a: int, b: int) -> None:
    tour.joined[a] = ANY_CITY if tour.awake.waiting[a] else b
    tour.joined[b] = ANY_CITY if tour.awake.waiting[b] else a
    push(tour.awake, a)
    push(tour.awake, b)


@kernel
def rejoin(tour: Tour, count: int) -> None:
    """Make the first `count` pieces the tour, and wake the cities at their ends.

    The longest piece stays where it is, so a local change takes time for its own span only.
    """
    pieces, size, longest = tour.pieces, tour.size, 0
    opening = last = ANY_CITY
    for index in range(count):
        first, length, step = pieces[index, FIRST], pieces[index, LENGTH], pieces[index, STEP]
        longest = index if length > pieces[longest, LENGTH] else longest
        if length:
            if last == ANY_CITY:
                opening = city_at(tour, first)
            else:
                wake_edge(tour, last, city_at(tour, first))
            last = city_at(tour, first + step * (length - 1))
    wake_edge(tour, last, opening)
    # If the longest piece is to run backwards, the mirror image of the new tour is written.
    sense, written = pieces[longest, STEP], 0
    for turn in range(1, count):
        piece = pieces[wrapped(longest + sense * turn, count)]
        first = piece[FIRST] if sense > 0 else piece[FIRST] + piece[STEP] * (piece[LENGTH] - 1)
        read_cities(tour, wrapped(first, size), piece[LENGTH], sense * piece[STEP], written)
        written += piece[LENGTH]
    kept = pieces[longest]
    write_cities(tour, wrapped(kept[FIRST] + (kept[LENGTH] if sense > 0 else 1), size), written)
    charge(tour.clock, 20.0 * count)


@kernel
def rejoining_gain(tour: Tour, count: int) -> int:
    """What `rejoin` would save if distances are directed, where every leg of a piece that is turned
    round has a new length."""
    pieces, longest, gain = tour.pieces, 0, 0
    for index in range(count):
        longest = index if pieces[index, LENGTH] > pieces[longest, LENGTH] else longest
    sense = pieces[longest, STEP]
    for index in range(count):
        first, length, step = pieces[index, FIRST], pieces[index, LENGTH], pieces[index, STEP]
        if not length:
            continue
        last = wrapped(first + step * (length - 1), tour.size)
        low, high = first if step > 0 else last, last if step > 0 else first
        following = wrapped(index + 1, count)
        while not pieces[following, LENGTH]:
            following = wrapped(following + 1, count)
        gain += leg(tour, city_at(tour, high), city_at(tour, high + 1))
        a, b = city_at(tour, last), city_at(tour, pieces[following, FIRST])
        gain -= leg(tour, a, b) if sense > 0 else leg(tour, b, a)
        if step != sense:
            for position in range(low, low + length - 1):
                a, b = city_at(tour, position), city_at(tour, position + 1)
                gain += leg(tour, a, b) - leg(tour, b, a)
            charge(tour.clock, 4.0 * length * tour.distances.price)
    charge(tour.clock, count * (8 + 2 * tour.distances.price))
    return gain


@inline
def read_cities(tour: Tour, first: int, length: int, step: int, offset: int) -> None:
    while length:
        run = min(length, tour.size - first if step > 0 else first + 1)
        target = tour.rewritten[offset : offset + run]
        if step > 0:
            copy_into(target, tour.genes[first : first + run])
        else:
            source = tour.genes[first - run + 1 : first + 1]
            for i in range(run):
                target[i] = source[np.uint64(run - 1 - i)]
        first, length, offset = 0 if step > 0 else tour.size - 1, length - run, offset + run


@kernel
def write_cities(tour: Tour, first: int, count: int) -> None:
    """Put the first `count` rewritten cities into the tour, from a position on."""
    done = 0
    while done < count:
        run = min(count - done, tour.size - first)
        copy_into(tour.genes[first:], tour.rewritten[done : done + run])
        touch(tour, first, first + run)
        tour.reindex(first, first + run)
        first, done = 0, done + run
    charge(tour.clock, 10 + 0.3 * count)
