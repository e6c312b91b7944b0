"""Dispatching rules: of the operations that compete for a machine, the lowest priority goes
first."""

from ....components.core.arrays import Floats, copy_into
from ....components.core.component import Component, parameter
from ....components.formulas.bytecode import Bytecode, calculate
from ....components.native.structs import method

# The features of an operation on its machine. Times are in mean processing times.
FEATURES = (
    "time",
    "setup",
    "wait",
    "ready",
    "work_left",
    "operations_left",
    "excess",
    "machine_load",
    "progress",
    "random",
    "lateness",
    "waited",
    "next_time",
    "next_queue",
    "next_slack",
    "machine_slack",
    "horizon",
    "queue",
    "next_wait",
    "route_slack",
    "route_load",
    "slope",
)
TIME, SETUP, WAIT, READY, WORK_LEFT, OPERATIONS_LEFT, EXCESS, MACHINE_LOAD, PROGRESS, CHANCE = (
    range(10)
)
# These take a look ahead, which only a rule that names one of them pays for.
LATENESS, WAITED, NEXT_TIME, NEXT_QUEUE, NEXT_SLACK, MACHINE_SLACK, HORIZON = range(10, 17)
QUEUE, NEXT_WAIT, ROUTE_SLACK, ROUTE_LOAD, SLOPE = range(17, 22)


class DispatchRule(Component, kind="dispatching rule"):
    looks_ahead: bool

    @method
    def priority(self, features: Floats) -> float:
        raise NotImplementedError


class ShortestTime(DispatchRule, name="spt"):
    """Shortest processing time."""

    @method
    def priority(self, features: Floats) -> float:
        return features[TIME]


class LongestTime(DispatchRule, name="lpt"):
    """Longest processing time."""

    @method
    def priority(self, features: Floats) -> float:
        return -features[TIME]


class MostWork(DispatchRule, name="mwkr"):
    """Most work remaining."""

    @method
    def priority(self, features: Floats) -> float:
        return -features[WORK_LEFT]


class MostOperations(DispatchRule, name="mopnr"):
    """Most operations remaining."""

    @method
    def priority(self, features: Floats) -> float:
        return -features[OPERATIONS_LEFT]


class FirstReady(DispatchRule, name="fifo"):
    """First in, first out."""

    @method
    def priority(self, features: Floats) -> float:
        return features[READY]


class AnyOperation(DispatchRule, name="random"):
    """At random."""

    @method
    def priority(self, features: Floats) -> float:
        return features[CHANCE]


class EvolvedRule(DispatchRule, name="formula"):
    """Arithmetic over time, setup, wait (of the machine), ready (when its job is), work_left and
    operations_left (on the longest path from it), excess (over its fastest machine), machine_load
    (work so far), lateness (of its start, beyond the earliest on the machine), waited (since its
    job was ready), next_time (of its successor), queue and next_queue (work that is ready for its
    machine, and for that one's), next_wait (from its end until that work is done), machine_slack
    and next_slack (of either machine, against a bound on the makespan), route_slack (the least on
    its job's next three machines, once it gets there), route_load (its job's later work, weighed by
    how near each machine is to that bound), slope (how much more work its job has on late machines
    than on early ones) and horizon (from its start to that bound), all times in mean processing
    times; progress and random."""

    variables = FEATURES
    expression: Bytecode = parameter(None, "the arithmetic")

    def prepare(self) -> None:
        self.looks_ahead = not set(FEATURES[LATENESS:]).isdisjoint(self.expression.postfix)

    @method
    def priority(self, features: Floats) -> float:
        copy_into(self.expression.slots, features)
        return calculate(self.expression, self.clock)
