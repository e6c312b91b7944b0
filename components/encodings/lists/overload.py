"""Forces optional elements into the lists, and drops others until they fit.

A cluster of elements that pays only as a whole is out of reach of insertions that must each fit.
"""

import math

from ...core.arrays import Ints
from ...core.clock import charge, expired
from ...core.rng import below
from ...native.jit import kernel
from .edits import insert_element, keep_totals, remove_elements
from .insertion import Inserter
from .model import NOWHERE
from .plans import add_piece, first_side


@kernel
def force_in(inserter: Inserter, most: int, forced: Ints) -> int:
    """Insert a random element that was left out, and up to `most` in all of those nearest to it.
    Returns how many, which are listed in `forced`."""
    model, nearest = inserter.model, inserter.nearest
    seed, goal, count = below(model.rng, model.size), 1 + below(model.rng, most), 0
    for _ in range(20):
        seed = seed if model.homes[seed] == NOWHERE else below(model.rng, model.size)
    keep_totals(model)
    for rank in range(-1, min(nearest.shape[1], 3 * goal)):
        element = seed if rank < 0 else nearest[seed, rank]
        if count < goal and model.homes[element] == NOWHERE:
            inserter.find(element)
            if inserter.index != NOWHERE:
                insert_element(model, element, inserter.index, inserter.place)
                keep_totals(model)
                forced[count] = element
                count += 1
    return count


@kernel
def shed(inserter: Inserter, forced: Ints, dropped: Ints) -> int:
    """From the lists of the forced elements, drop those others that are worth least for the excess
    that they cause. Returns how many, which are listed in `dropped`."""
    model, plan, count = inserter.model, inserter.plan, 0
    for kept in forced:
        while model.homes[kept] != NOWHERE and not expired(model.clock):
            index = model.homes[kept]
            length, best, least = model.lengths[index], 0, (2, math.inf)
            first_side(plan, index)
            add_piece(plan, index, 0, length, False)
            value, excess = model.grade_side(plan, 0)
            if excess <= 0:
                break
            for place in range(length):
                first_side(plan, index)
                add_piece(plan, index, 0, place, False)
                add_piece(plan, index, place + 1, length, False)
                own_value, own_excess = model.grade_side(plan, 0)
                is_forced = 0
                for element in forced:
                    is_forced |= element == model.items[index, place]
                loss = (is_forced, (own_value - value) / max(1e-100, excess - own_excess))
                if loss < least:
                    best, least = place, loss
            charge(model.clock, (6.0 + len(forced)) * length)
            dropped[count] = model.items[index, best]
            remove_elements(model, dropped[count : count + 1])
            count += 1
    return count
