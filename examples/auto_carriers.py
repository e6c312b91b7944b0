"""Auto-carriers take new vehicles from a yard to dealerships, over the fewest kilometres.

heursmith generate auto-carriers --plugin examples/auto_carriers.py --size 200 --out orders.json
heursmith solve auto-carriers orders.json --plugin examples/auto_carriers.py --time 10

After Juárez Pérez et al. (2019), "A Heuristic Algorithm for the Routing and Scheduling Problem with
Time Windows". A list has a carrier's vehicles as they are unloaded. A van takes three spaces, and
it or a tall car needs one on the lower deck, which has half of them, rounded down. Assumed: any
load within these counts can be arranged; a carrier sets out so as to reach its first dealership as
that opens; at the others it may wait for the day's opening, but not come after the day's closing.
"""

import itertools
from typing import NamedTuple

import numpy as np

from heursmith.plugin import Floats, Ints, IntTable, problem

YARD, DAY, UNLOADING = 0, 24 * 60, 15
TALL, VAN = 1.8, 2.5


class Orders(NamedTuple):
    # By place: the yard, and then the dealerships.
    kilometres: IntTable
    minutes: IntTable
    # Minutes of the day. A window that closes before it opens spans midnight.
    opens: Ints
    closes: Ints
    # By vehicle.
    dealerships: Ints
    heights: Floats
    # By carrier.
    spaces: Ints


def generate(size, seed):
    """The paper's 44 dealerships, of which 14 or 34 have windows, and its mix of vehicles and
    carriers. Its map is not published: this one gives trips of about the same length."""
    rng = np.random.default_rng(seed)
    places = rng.uniform((-600, -500), (1800, 500), (45, 2))
    places[YARD] = 0
    kilometres = np.ceil(np.linalg.norm(places[:, None] - places, axis=2))
    hours = np.tile([0, 24], (45, 1))
    limited = 1 + rng.permutation(44)[: 34 if seed % 2 else 14]
    hours[limited] = rng.choice([(6, 13), (8, 12), (9, 18), (14, 20), (22, 9)], len(limited))
    dealerships = 1 + rng.choice(44, size, p=rng.dirichlet([1] * 44))
    heights = rng.choice([1.47, 1.87, 2.52], size, p=[0.466, 0.491, 0.043])
    spaces = np.repeat([11, 10, 7, 6, 3], size // 22 + 1)
    minutes = np.ceil(0.64 * kilometres)
    return Orders(kilometres, minutes, *(60 * hours.T), dealerships, heights, spaces)


def unloading_time(orders, here, now, there):
    """When unloading begins, for a carrier that leaves now, and by how much that is too late."""
    opens, closes = orders.opens[there], orders.closes[there]
    if here == YARD:
        return opens + (orders.minutes[YARD, there] - opens + DAY - 1) // DAY * DAY, 0
    now += orders.minutes[here, there]
    clock = now % DAY
    if closes < opens:
        return now + (opens - clock if closes < clock < opens else 0), 0
    return now + max(0, opens - clock), max(0, clock - closes)


def trip(orders, carrier, vehicles):
    here, now, length, late, spaces, below = YARD, 0, 0, 0, 0, 0
    for vehicle in vehicles:
        there, height = orders.dealerships[vehicle], orders.heights[vehicle]
        spaces, below = spaces + (3 if height > VAN else 1), below + (height > TALL)
        if there != here:
            start, delay = unloading_time(orders, here, now, there)
            length += orders.kilometres[here, there]
            here, now, late = there, start + UNLOADING, late + delay
    room = orders.spaces[carrier]
    return length + orders.kilometres[here, YARD], spaces - room, below - room // 2, late


@problem(
    "auto-carriers",
    data=Orders,
    size=lambda orders: len(orders.heights),
    encoding="lists",
    lists=lambda orders: len(orders.spaces),
    constraints=["spaces", "lower deck", "time windows"],
    generate=generate,
    usual_size=200,
)
def kilometres(orders, loads):
    total = crowded = too_tall = late = 0
    for carrier, vehicles in enumerate(loads):
        length, spaces, below, delay = trip(orders, carrier, vehicles)
        total, late = total + length, late + delay
        crowded, too_tall = crowded + max(0, spaces), too_tall + max(0, below)
    return total, crowded, too_tall, late


@kilometres.list_cost
def one_trip(orders, carrier, vehicles):
    return trip(orders, carrier, vehicles)


@kilometres.distance
def distance(orders, a, b):
    """Dealerships are near if one lies on the way to the other. The last term parts the vehicles of
    a large dealership, which would otherwise all have the same nearest."""
    here, there = orders.dealerships[a], orders.dealerships[b]
    outward = abs(orders.kilometres[YARD, here] - orders.kilometres[YARD, there])
    return orders.kilometres[here, there] - 0.7 * outward + abs(a - b) / 2


@kilometres.details
def timetable(orders, loads):
    stops = []
    for carrier, vehicles in enumerate(loads):
        here, now = YARD, 0
        for there, _ in itertools.groupby(orders.dealerships[vehicles]):
            start, _ = unloading_time(orders, here, now, there)
            stops.append({"carrier": carrier, "dealership": there, "minute": start})
            here, now = there, start + UNLOADING
    return {"stops": stops}
