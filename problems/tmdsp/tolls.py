"""Prices for the machines: Lagrangian multipliers on the capacity of each slot."""

import numpy as np

from ...components.core.arrays import Floats
from ...components.core.clock import Clock, charge
from ...components.native.jit import inline, kernel
from ...components.native.structs import Struct
from .visits import NO_SLOT, UNITS, Visits

MOST_TOLLS = 1 << 21


class Tolls(Struct):
    """Multipliers and demands are by horizon and slot, and count in mean sessions, so that they are
    on the scale of the periods', which count in jobs."""

    visits: Visits
    clock: Clock
    # Horizons that have tolls, and that could have.
    horizons: int
    room: int
    weights: Floats
    capacities: Floats
    # What a whole visit pays, by horizon and visit.
    dues: Floats


def new_tolls(visits: Visits, clock: Clock) -> Tolls:
    tolls, contended = Tolls(visits=visits, clock=clock), len(visits.slot_capacities) > 0
    if contended and len(visits.volumes) <= MOST_TOLLS:
        tolls.room = min(MOST_TOLLS // len(visits.volumes), 64)
        use = visits.volumes * visits.inverse_rates
        tolls.weights = use / use.mean()
        tolls.capacities = visits.slot_capacities / UNITS / use.mean()
        tolls.dues = np.zeros(tolls.room * len(visits.times))
    return tolls


@inline
def due(tolls: Tolls, visit: int, horizon: int) -> float:
    if horizon >= tolls.horizons:
        return 0.0
    return tolls.dues[np.uint64(horizon * len(tolls.visits.times) + visit)]


@kernel
def set_dues(tolls: Tolls, values: Floats) -> None:
    visits = tolls.visits
    for horizon in range(tolls.horizons):
        first = horizon * len(tolls.capacities)
        for visit in range(len(visits.times)):
            amount = 0.0
            for session in range(visits.session_offsets[visit], visits.session_offsets[visit + 1]):
                if visits.slots[session] != NO_SLOT:
                    amount += tolls.weights[session] * values[first + visits.slots[session]]
            tolls.dues[horizon * len(visits.times) + visit] = amount
        charge(tolls.clock, 4.0 * len(visits.times) + 1.2 * len(visits.slots))


@kernel
def clear_demand(tolls: Tolls, values: Floats, demand: Floats) -> float:
    """Returns what the slots' capacities are worth."""
    worth = 0.0
    for horizon in range(tolls.horizons):
        for slot in range(len(tolls.capacities)):
            cell = horizon * len(tolls.capacities) + slot
            demand[cell] = -tolls.capacities[slot]
            worth += tolls.capacities[slot] * values[cell]
    return worth


@inline
def add_demand(tolls: Tolls, visit: int, horizon: int, demand: Floats) -> None:
    if horizon < tolls.horizons:
        visits, first = tolls.visits, horizon * len(tolls.capacities)
        for session in range(visits.session_offsets[visit], visits.session_offsets[visit + 1]):
            if visits.slots[session] != NO_SLOT:
                demand[first + visits.slots[session]] += tolls.weights[session]
            charge(tolls.clock, 2.5)
