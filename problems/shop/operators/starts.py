"""Start schedules."""

import math

import numpy as np

from ....components.core.arrays import Floats, FloatTable, Ints, copy_into, fill, wide
from ....components.core.clock import charge, expired
from ....components.core.component import parameter
from ....components.core.rng import shuffle, uniform
from ....components.native.jit import inline, kernel
from ....components.native.structs import method
from ....components.search.start import Start
from ..graph.model import (
    ShopModel,
    further,
    greatest,
    list_sources,
    release_successors,
    topological_order,
)
from .dispatch_rules import (
    CHANCE,
    EXCESS,
    FEATURES,
    MACHINE_LOAD,
    OPERATIONS_LEFT,
    PROGRESS,
    READY,
    SETUP,
    TIME,
    WAIT,
    WORK_LEFT,
    DispatchRule,
)
from .outlook import Outlook, count_work, describe_outlook, look_ahead, new_outlook, open_outlook


class BreadthFirst(Start, name="cbfs", cite="Lunardi 2020, section 5.3"):
    """Each operation on its fastest machine, layer by layer of the graph, at random within a
    layer."""

    model: ShopModel

    @method
    def build(self, genes: Ints) -> None:
        model, size = self.model, self.model.size
        begin, end = 0, list_sources(model, model.counts, model.spare)
        while begin < size:
            layer = model.spare[begin:end]
            shuffle(self.rng, layer)
            begin = end
            for operation in layer:
                end = release_successors(model, operation, model.counts, model.spare, end)
        copy_into(genes, model.spare[:size])
        copy_into(genes[size:], model.shop.option_offsets[:size])
        charge(self.clock, 8.0 * size)


class Dispatch(Start, name="dispatch", cite="Giffler and Thompson 1960"):
    """Take the machine on which an operation can end first; a rule chooses among those it would
    delay."""

    model: ShopModel
    rule: DispatchRule = parameter("mwkr", "chooses among competing operations")
    delay: float = parameter(0, "0 builds non-delay schedules, and 1 active ones", 0, 1)
    thrift: float = parameter(
        0, "weight of busy time, beside the end, in choosing a machine", 0, 100
    )
    noise: float = parameter(0, "priorities are raised by up to this, at random", 0, 1000)
    ready: Ints
    # For each ready operation, the value of its best option; NaN once that must be found anew.
    values: Floats
    # The work and the operations on the longest path from each operation; 0 until first used.
    remaining: FloatTable
    unit: float
    loads: Floats
    features: Floats
    outlook: Outlook | None

    def prepare(self) -> None:
        model = self.model
        self.ready, self.values = np.empty(model.size + 1, np.int32), np.empty(model.size)
        self.unit = max(1.0, float(model.shop.option_times.mean()))
        self.remaining = np.zeros((2, model.size + 1))
        self.loads, self.features = np.empty(model.shop.machine_count), np.zeros(len(FEATURES))
        self.outlook = new_outlook(model) if self.rule.looks_ahead else None

    @method
    def build(self, genes: Ints) -> None:
        model, ready, size = self.model, self.ready, self.model.size
        options = genes[size:]
        if not self.remaining[1, 0]:
            measure_remaining(self)
        fill(model.last_on, size)
        fill(self.values, math.nan)
        fill(self.loads, 0.0)
        if self.outlook:
            open_outlook(self.outlook)
        count = list_sources(model, model.counts, ready)
        for rank in range(size):
            # Out of time, the last ready operation goes next, without a look at the others.
            first = count - 1 if expired(self.clock) else 0
            chosen = first + next_operation(self, ready[first:count], options, rank / size)
            operation = genes[rank] = ready[chosen]
            machine = model.shop.option_machines[options[operation]]
            model.schedule(model.trial, operation, options[operation], model.last_on[machine])
            model.last_on[machine] = operation
            self.loads[machine] += model.shop.option_times[options[operation]]
            if self.outlook:
                count_work(self.outlook, operation, -1)
            for other in ready[first:count]:
                if model.shop.option_machines[options[other]] == machine:
                    self.values[other] = math.nan
            ready[chosen] = ready[count - 1]
            count = release_successors(model, operation, model.counts, ready, count - 1)


@kernel
def measure_remaining(start: Dispatch) -> None:
    """An operation's work is its mean time over its machines."""
    model, shop, order = start.model, start.model.shop, start.ready
    work, steps = start.remaining[0], start.remaining[1]
    topological_order(model, order)
    for operation in order[: model.size][::-1]:
        first = shop.successors.first[operation]
        most_work, most_steps = work[first], steps[first]
        for other in further(shop.successors, operation):
            most_work, most_steps = max(most_work, work[other]), max(most_steps, steps[other])
        times = shop.option_times[
            shop.option_offsets[operation] : shop.option_offsets[operation + 1]
        ]
        total = 0.0
        for time in times:
            total += time
        work[operation], steps[operation] = total / len(times) + most_work, 1 + most_steps
    charge(start.clock, 15.0 * model.size + len(shop.option_times))


@inline
def choose_option(start: Dispatch, operation: int, options: Ints) -> None:
    model, shop, least = start.model, start.model.shop, math.inf
    for option in range(shop.option_offsets[operation], shop.option_offsets[operation + 1]):
        machine = shop.option_machines[option]
        before = model.last_on[machine]
        if model.trial.ends[before] + (1 + start.thrift) * shop.option_times[option] < least:
            model.schedule(model.trial, operation, option, before)
            busy = shop.option_times[option] + model.setup(machine, before, operation)
            value = model.trial.ends[operation] + start.thrift * busy
            if value < least:
                options[operation], least = option, value
        charge(start.clock, 4)
    start.values[operation] = least
    model.schedule(
        model.trial,
        operation,
        options[operation],
        model.last_on[shop.option_machines[options[operation]]],
    )


@kernel
def next_operation(start: Dispatch, ready: Ints, options: Ints, progress: float) -> int:
    """Its index among the ready ones."""
    machines, times = start.model.shop.option_machines, start.model.trial
    soonest = ready[0]
    for operation in ready:
        if math.isnan(start.values[operation]):
            choose_option(start, wide(operation), options)
        soonest = operation if times.ends[operation] < times.ends[soonest] else soonest
    machine, earliest = machines[options[soonest]], times.starts[soonest]
    for operation in ready:
        if machines[options[operation]] == machine:
            earliest = min(earliest, times.starts[operation])
    latest = earliest + start.delay * max(0, times.ends[soonest] - 1 - earliest)
    chosen, least, outlook, rivals = 0, math.inf, start.outlook, 0
    for index in range(len(ready)):
        if machines[options[ready[index]]] == machine and times.starts[ready[index]] <= latest:
            chosen, rivals = index, rivals + 1
    charge(start.clock, 15 + min(9.5, 4 + len(ready) / 9) * len(ready))
    if rivals == 1:
        return chosen
    if outlook:
        look_ahead(outlook, ready, options, start.remaining[0])
    for index in range(len(ready)):
        operation = wide(ready[index])
        if machines[options[operation]] == machine and times.starts[operation] <= latest:
            describe_operation(start, operation, options[operation], progress)
            if outlook:
                describe_outlook(outlook, operation, machine, earliest, start.unit, start.features)
            priority = start.rule.priority(start.features) + start.noise * uniform(start.rng)
            if priority < least:
                chosen, least = index, priority
    return chosen


@inline
def describe_operation(start: Dispatch, operation: int, option: int, progress: float) -> None:
    model, shop, features, unit = start.model, start.model.shop, start.features, start.unit
    machine, time = shop.option_machines[option], shop.option_times[option]
    before = model.last_on[machine]
    features[TIME], features[SETUP] = time / unit, model.setup(machine, before, operation) / unit
    features[WAIT] = (model.trial.starts[operation] - model.trial.ends[before]) / unit
    features[READY] = greatest(shop.predecessors, model.trial.ends, operation) / unit
    features[WORK_LEFT], features[OPERATIONS_LEFT] = (
        start.remaining[0, operation] / unit,
        start.remaining[1, operation],
    )
    features[EXCESS] = (time - shop.option_times[shop.option_offsets[operation]]) / unit
    features[MACHINE_LOAD], features[PROGRESS], features[CHANCE] = (
        start.loads[machine] / unit,
        progress,
        uniform(start.rng),
    )
    charge(start.clock, 30)
