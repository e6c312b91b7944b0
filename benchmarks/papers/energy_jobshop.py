"""Makespan against wasted energy: the optimum of ft06, and pymoo's NSGA-II on ft10."""

import itertools
import statistics
import time
from collections import namedtuple
from types import FunctionType

import numba
import numpy as np
from common import verdict
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.crossover import Crossover
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.sampling import Sampling
from pymoo.indicators.hv import HV
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation

import heursmith

SEEDS, EVALUATIONS, SECONDS = range(100, 103), 25_000, 10
# Of ft10. CP-SAT took 100 s for each point, and the reference lies beyond every front.
CP_SAT, REFERENCE = [(960, 352), (1050, 192), (1177, 144)], (1600, 1000)
Plan = namedtuple("Plan", ["order", "delays"])


class Shop(Problem):
    """A row is an order and then the delays, and the plugin's own decoder prices it, compiled."""

    def __init__(self, plugin, shop):
        super().__init__(n_var=2 * len(shop.times), n_obj=2)
        scope = dict(vars(plugin))
        for name in "waste", "link", "schedule":
            scope[name] = numba.njit(FunctionType(scope[name].__code__, scope))
        schedule, size = scope["schedule"], len(shop.times)

        @numba.njit
        def price(shop, rows):
            points = np.empty((len(rows), 2))
            for index, row in enumerate(rows):
                ends, energy = schedule(shop, Plan(row[:size], row[size:]))
                points[index, 0], points[index, 1] = ends.max(), energy
            return points

        self.half, self.price = Problem(n_var=size), lambda rows: price(shop, rows)
        self.price(np.empty((0, self.n_var), int))

    def _evaluate(self, rows, out, *_, **__):
        out["F"] = self.price(np.ascontiguousarray(rows))


def by_halves(of_order, of_delays, shop, rows, random_state):
    orders, delays = np.split(rows, 2, axis=-1)
    orders = of_order._do(shop.half, orders, random_state=random_state)
    delays = of_delays._do(shop.half, delays.astype(bool), random_state=random_state)
    return np.concatenate([orders, delays], axis=-1)


# Each half has the operators that pymoo's manual gives for permutations, and for bits.
class RandomPlans(Sampling):
    def _do(self, shop, count, *_, random_state, **__):
        numbers = random_state.random((2, count, shop.half.n_var))
        return np.hstack([numbers[0].argsort(), numbers[1] < 0.5])


class PlanCrossover(Crossover):
    def _do(self, shop, rows, *_, random_state, **__):
        return by_halves(OrderCrossover(), TwoPointCrossover(), shop, rows, random_state)


class PlanMutation(Mutation):
    def _do(self, shop, rows, *_, random_state, **__):
        return by_halves(InversionMutation(), BitflipMutation(), shop, rows, random_state)


def nsga2_fronts(shop, evaluations, seconds, seed):
    """Those of one run, after so many evaluations and after so much processor time."""
    operators = {"crossover": PlanCrossover(2, 2), "mutation": PlanMutation()}
    search = NSGA2(pop_size=100, sampling=RandomPlans(), eliminate_duplicates=True, **operators)
    search.setup(shop, termination=("n_gen", 10**9), seed=seed)
    end, counted, timed = time.process_time() + seconds, None, None
    while counted is None or timed is None:
        search.next()
        if counted is None and search.evaluator.n_eval >= evaluations:
            counted = search.opt.get("F")
        if timed is None and time.process_time() >= end:
            timed = search.opt.get("F")
    return counted, timed


def objectives_of(shop, starts):
    starts = np.array(starts)
    ends = starts + shop.times.reshape(starts.shape)
    assert starts.min() >= 0
    assert (ends[:, :-1] <= starts[:, 1:]).all()
    energy = 0
    for machine in set(shop.machines):
        own = shop.machines.reshape(starts.shape) == machine
        for (_, end), (start, _) in itertools.pairwise(
            sorted(zip(starts[own], ends[own], strict=True))
        ):
            assert end <= start
            energy += min(6 * (start - end), 4 * (start - end - 1) + 8, 8 * 3)
    return [ends.max(), energy]


def our_front(shop, design, **budget):
    """Also the processor time that it took."""
    began = time.process_time()
    front = heursmith.solve("energy-jobshop", shop, design, **budget).front
    seconds = time.process_time() - began
    assert all(objectives_of(shop, m["solution"]["starts"]) == m["objectives"] for m in front)
    return np.array([member["objectives"] for member in front]), seconds


def lead(title, ours, theirs):
    """Prints the hypervolumes. Returns whether ours are all greater, and the means' ratio."""
    volume = HV(ref_point=np.array(REFERENCE))
    ours, theirs = ([round(volume(front)) for front in own] for own in (ours, theirs))
    ratio = statistics.fmean(ours) / statistics.fmean(theirs)
    print(f"  ft10, {title}: hypervolumes {ours}; NSGA-II's {theirs} ({ratio:.2f} times)")
    return min(ours) > max(theirs), ratio


def measure(options, plugin):
    small, shop = (
        plugin.read((options.data / "jobshop" / f"{name}.txt").read_text())
        for name in ("ft06", "ft10")
    )
    design, scale, peer = options.design, options.scale, Shop(plugin, shop)
    fronts = [our_front(small, design, work=scale, seed=seed)[0].tolist() for seed in SEEDS]
    print(f"  ft06: {fronts}")
    verdict("the optimum of ft06", all(front == [[55, 96]] for front in fronts))

    evaluations, seconds = round(EVALUATIONS * scale), SECONDS * scale
    peers = [nsga2_fronts(peer, evaluations, seconds, seed) for seed in SEEDS]
    counted = [our_front(shop, design, evaluations=evaluations, seed=seed)[0] for seed in SEEDS]
    ahead, _ = lead(f"{evaluations:,} evaluations", counted, [own[0] for own in peers])
    verdict("more hypervolume than NSGA-II at equal evaluations", ahead)

    work = seconds * 2 / our_front(shop, design, work=2)[1]
    timed, spent = zip(
        *(our_front(shop, design, work=work, seed=seed) for seed in SEEDS), strict=True
    )
    title = f"{seconds:g} s of processor time (ours took {statistics.fmean(spent):.1f})"
    ahead, ratio = lead(title, timed, [own[1] for own in peers])
    verdict("a fifth more hypervolume than NSGA-II at equal time", ahead and ratio >= 1.2)

    print(f"  CP-SAT's three points have {HV(ref_point=np.array(REFERENCE))(np.array(CP_SAT)):.0f}")
    for makespan, energy in CP_SAT:
        least = [min(own[own[:, 0] <= makespan, 1].tolist(), default=None) for own in timed]
        print(f"  up to a makespan of {makespan}, we waste {least}; CP-SAT {energy}")
