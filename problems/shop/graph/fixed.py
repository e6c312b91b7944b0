"""Keeps fixed operations at their starts, whatever order the search comes up with."""

import math

import numpy as np

from ....components.core.arrays import Ints, copy_into, fill
from ....components.native.jit import inline, kernel
from ....components.native.structs import Struct
from ..presses import changeover, is_down
from ..punctual import Placement
from .model import ShopModel, further


class FixedPlan(Struct):
    # The fixed operations by start; each one's start and the next on its machine; each machine's
    # first.
    fixed: Ints
    starts: Ints
    next_fixed: Ints
    first_fixed: Ints
    # A way to do the fixed operations and all before them, to fall back on: operations and options.
    order: Ints
    options: Ints
    # Whether the greedy way to do them fails.
    missed: bool
    # Whether a fixed operation may need just the right one before it, so that moving it forward
    # can make it late.
    delicate: bool
    pending: Ints
    decoded: Ints


def new_fixed_plan(model: ShopModel, placements: list[Placement] | None = None) -> FixedPlan:
    """Greedy, unless the placements are given."""
    instance, shop, size = model.instance, model.shop, model.size
    deadlines = [math.inf if o.fixed is None else o.fixed for o in instance.operations]
    fixed = sorted((v for v in range(size) if deadlines[v] < math.inf), key=deadlines.__getitem__)
    plan = FixedPlan(fixed=np.array(fixed, np.int32))
    plan.starts, plan.next_fixed, plan.decoded = np.zeros((3, size), np.int32)
    plan.first_fixed, plan.pending = np.full((2, shop.machine_count), size, np.int32)
    for operation in reversed(fixed):
        machine = shop.option_machines[shop.option_offsets[operation]]
        plan.starts[operation], plan.next_fixed[operation] = (
            deadlines[operation],
            plan.first_fixed[machine],
        )
        plan.first_fixed[machine] = operation
        press, start = instance.presses[instance.machines[machine]], int(deadlines[operation])
        longest = changeover(press, None, instance.operations[operation])
        plan.delicate |= is_down(press, start - longest, start)
    if placements:
        plan.order = np.array([operation for operation, _ in placements], np.int32)
        plan.options = np.array([option_of(model, *placed) for placed in placements], np.int32)
        plan.delicate = True
        return plan
    for operation in reversed(instance.order if fixed else []):
        onward = min(
            (deadlines[successor] for successor in instance.successors[operation]), default=math.inf
        )
        deadlines[operation] = min(
            deadlines[operation], onward - shop.option_leads[shop.option_offsets[operation]]
        )
    urgent = sorted(
        (v for v in instance.order if deadlines[v] < math.inf), key=deadlines.__getitem__
    )
    plan.order, plan.options = np.array(urgent, np.int32), np.zeros(len(urgent), np.int32)
    if fixed:
        plan.missed = choose_options(model, plan) >= 0
    return plan


def option_of(model: ShopModel, operation: int, machine: int) -> int:
    options = range(*model.shop.option_offsets[operation : operation + 2])
    labels = model.instance.machines
    return next(o for o in options if labels[model.shop.option_machines[o]] == machine)


@kernel
def choose_options(model: ShopModel, plan: FixedPlan) -> int:
    """Put each urgent operation where it ends soonest. Returns a fixed one that is late, or -1."""
    shop, times = model.shop, model.trial
    fill(model.last_on, model.size)
    copy_into(plan.pending, plan.first_fixed)
    for step in range(len(plan.order)):
        operation, least = plan.order[step], math.inf
        for option in range(shop.option_offsets[operation], shop.option_offsets[operation + 1]):
            model.schedule(times, operation, option, model.last_on[shop.option_machines[option]])
            end = times.ends[operation] + (
                1e12 if blocks_fixed(model, plan, operation, option) else 0
            )
            if end < least:
                plan.options[step], least = option, end
        if not place_operation(model, plan, operation, plan.options[step]):
            return operation
    return -1


@inline
def blocks_fixed(model: ShopModel, plan: FixedPlan, operation: int, option: int) -> bool:
    """Whether the machine's next fixed operation would be late after this one, as it is
    scheduled."""
    fixed = plan.pending[model.shop.option_machines[option]]
    if fixed == model.size or fixed == operation:
        return False
    if not is_ready(model, fixed):
        setup = model.setup(model.shop.option_machines[option], operation, fixed)
        return model.trial.ends[operation] + setup > plan.starts[fixed]
    model.schedule(model.trial, fixed, model.shop.option_offsets[fixed], operation)
    return model.trial.starts[fixed] != plan.starts[fixed]


@inline
def is_ready(model: ShopModel, operation: int) -> bool:
    """During decoding, the operations that are placed are marked."""
    links = model.shop.predecessors
    ready = links.first[operation] == model.size or model.marks[links.first[operation]] != 0
    for other in further(links, operation):
        ready &= model.marks[other] != 0
    return ready


@inline
def place_operation(model: ShopModel, plan: FixedPlan, operation: int, option: int) -> bool:
    """False if it is a fixed one, and late."""
    machine = model.shop.option_machines[option]
    model.schedule(model.trial, operation, option, model.last_on[machine])
    model.last_on[machine] = operation
    if model.shop.movable[operation]:
        return True
    plan.pending[machine] = plan.next_fixed[operation]
    return model.trial.starts[operation] == plan.starts[operation]


@kernel
def decode_around_fixed(model: ShopModel, plan: FixedPlan, genes: Ints) -> int:
    """Schedule the genes into `model.trial`. A fixed operation goes before one that would delay it,
    in the genes too. Returns a fixed operation that is late all the same, or -1."""
    size, count, late = model.size, 0, -1
    fill(model.last_on, size)
    copy_into(plan.pending, plan.first_fixed)
    for operation in genes[:size]:
        option = genes[size + operation]
        machine = model.shop.option_machines[option]
        while not model.marks[operation]:
            chosen, fixed = operation, plan.pending[machine]
            # Where the genes have two fixed ones the wrong way round, the later is placed already.
            if fixed != size and not model.marks[fixed] and is_ready(model, fixed):
                model.schedule(model.trial, operation, option, model.last_on[machine])
                chosen = fixed if blocks_fixed(model, plan, operation, option) else operation
            if not place_operation(model, plan, chosen, genes[size + chosen]):
                late = chosen
            plan.decoded[count], model.marks[chosen] = chosen, 1
            count += 1
    fill(model.marks, 0)
    copy_into(genes, plan.decoded)
    return late


@kernel
def decode_in_order(model: ShopModel, plan: FixedPlan, genes: Ints) -> bool:
    """Schedule the genes as they stand. False if a fixed operation is late."""
    fill(model.last_on, model.size)
    punctual = True
    for operation in genes[: model.size]:
        punctual &= place_operation(model, plan, operation, genes[model.size + operation])
    return punctual


@kernel
def follow_plan(model: ShopModel, plan: FixedPlan, genes: Ints) -> None:
    """Put the plan's operations first."""
    count = len(plan.order)
    copy_into(plan.decoded, plan.order)
    for step in range(count):
        genes[model.size + plan.order[step]], model.marks[plan.order[step]] = plan.options[step], 1
    for operation in genes[: model.size]:
        if not model.marks[operation]:
            plan.decoded[count] = operation
            count += 1
    fill(model.marks, 0)
    copy_into(genes, plan.decoded)
