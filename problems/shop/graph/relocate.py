"""The one change to the graph: an operation leaves its machine, and enters one at another place."""

from ....components.core.arrays import Indices, unsigned, wide
from ....components.core.clock import charge
from ....components.core.model import touch
from ....components.core.queues import push
from ....components.native.jit import inline, kernel
from .model import ShopModel, assign, further
from .tables import Links


@inline
def may_reach(model: ShopModel, a: int, b: int) -> bool:
    """False only if there is surely no path from one operation to the other."""
    if a == b:
        return True
    starts, lead = model.heads.starts, model.leads[a]
    return (
        (model.ranks[a] < model.ranks[b])
        & (starts[a] + lead <= starts[b])
        & (model.tails[a] - lead >= model.tails[b])
    )


@inline
def may_close_cycle(model: ShopModel, operation: int, other: int, forwards: bool) -> bool:
    """If the operation moved forwards to just after the other, or backwards to just before it."""
    links = model.shop.successors if forwards else model.shop.predecessors
    others = further(links, operation)
    for index in range(len(others) + (links.first[operation] != model.size)):
        linked = wide(others[index - 1] if index else links.first[operation])
        if may_reach(model, linked if forwards else other, other if forwards else linked):
            return True
    return False


@inline
def link_machine(model: ShopModel, a: int, b: int) -> None:
    model.following[a], model.previous[b] = b, a


@kernel
def detach(model: ShopModel, operation: int) -> None:
    """Take an operation off its machine. It stays in its job, on the machine that stands for
    none."""
    machine, place = model.machines[operation], model.places[operation]
    end = model.shop.sequence_offsets[machine] + model.lengths[machine]
    for index in range(place, end - 1):
        model.sequences[index] = model.sequences[index + 1]
        model.places[model.sequences[index]] = index
    model.lengths[machine] -= 1
    link_machine(model, model.previous[operation], model.following[operation])
    model.previous[operation] = model.following[operation] = model.size
    model.machines[operation] = model.shop.machine_count
    charge(model.clock, 15.0 + end - place)


@kernel
def attach(model: ShopModel, operation: int, option: int, place: int) -> None:
    """`place` is the number of operations before it on its new machine."""
    assign(model, operation, option)
    machine = model.machines[operation]
    first, count = model.shop.sequence_offsets[machine], model.lengths[machine]
    link_machine(model, model.sequences[first + place - 1] if place else model.size, operation)
    link_machine(model, operation, model.sequences[first + place] if place < count else model.size)
    for index in range(first + count, first + place, -1):
        model.sequences[index] = model.sequences[index - 1]
        model.places[model.sequences[index]] = index
    model.sequences[first + place], model.places[operation] = operation, first + place
    model.lengths[machine] += 1
    charge(model.clock, 15.0 + count - place)


@inline
def place_on_machine(model: ShopModel, operation: int) -> int:
    return model.places[operation] - model.shop.sequence_offsets[model.machines[operation]]


@kernel
def sweep_order(
    model: ShopModel, operation: int, goal: int, step: int, links: Links, neighbours: Indices
) -> bool:
    """Carry an operation past the rank `goal`, with all that hang on it. False if there is a
    cycle."""
    genes, marks, origin = model.genes, model.marks, wide(model.ranks[operation])
    marks[operation], model.spare[0], carried = 1, operation, 1
    for rank in range(origin + step, goal + step, step):
        other = unsigned(genes[rank])
        hangs = marks[links.first[other]] | marks[neighbours[other]]
        if links.branched:
            for linked in further(links, other):
                hangs |= marks[linked]
        marks[other], model.spare[carried] = hangs, other
        carried += hangs
    acyclic, out = not marks[genes[goal]], origin
    if acyclic:
        for rank in range(origin + step, goal + step, step):
            other = unsigned(genes[rank])
            genes[out], model.ranks[other] = other, out
            out += 0 if marks[other] else step
    for other in model.spare[:carried]:
        marks[other] = 0
        if acyclic:
            genes[out], model.ranks[other] = other, out
            out += step
    charge(model.clock, 20 + 4.0 * abs(goal - origin))
    return acyclic


@kernel
def insert(model: ShopModel, operation: int, option: int, place: int, low: int, high: int) -> bool:
    """Put a detached operation on a machine and retime the graph, at least from rank `low` to
    `high`.

    False, with the operation still detached, if that would close a cycle.
    """
    attach(model, operation, option, place)
    shop, size, rank = model.shop, model.size, wide(model.ranks[operation])
    before, after, goal, acyclic = model.previous[operation], model.following[operation], rank, True
    if before != size and model.ranks[before] > rank:
        goal = wide(model.ranks[before])
        acyclic = sweep_order(model, operation, goal, 1, shop.predecessors, model.previous)
    elif after != size and model.ranks[after] < rank:
        goal = wide(model.ranks[after])
        acyclic = sweep_order(model, operation, goal, -1, shop.successors, model.following)
    if not acyclic:
        detach(model, operation)
        return False
    touch(model, min(rank, goal), max(rank, goal) + 1)
    touch(model, size + operation, size + operation + 1)
    # The next operation's setup has changed too.
    model.retime(min(low, rank, goal), max(high, rank, goal, model.ranks[after]))
    push(model.awake, operation)
    return True


@kernel
def relocate(model: ShopModel, operation: int, option: int, place: int) -> None:
    """`place` counts the machine's operations without this one. A move that closes a cycle, which
    only operations of length 0 can hide, is not made."""
    old_option, old_place = model.genes[model.size + operation], place_on_machine(model, operation)
    high = wide(model.ranks[model.following[operation]])
    detach(model, operation)
    if insert(model, operation, option, place, model.size, high):
        model.settle()
    else:
        attach(model, operation, old_option, old_place)
