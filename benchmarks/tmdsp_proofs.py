"""Whether a TMDSP schedule of some cost exists, under our rules and under looser ones."""

import itertools
import math
import random
import warnings
from collections import Counter

import numpy as np
from scipy import optimize, sparse

from heursmith.problems.tmdsp.exact import usable_starts
from heursmith.problems.tmdsp.instance import TOLERANCE

# Allows for the rounding of the linear program.
MARGIN = 1e-3
OPTIMAL, INFEASIBLE = 0, 2


class Relaxation:
    """The exact model's choice of one start for each job, with no limits after the period `last`.
    A job's first start beyond that stands for all later ones, which end no sooner. So what is
    impossible here is impossible under our rules, whatever `last` is."""

    def __init__(self, instance, last):
        # Each period has a row for each machine, one for its volume and one for its jobs.
        width = instance.machine_count + 2
        limits = np.tile([0.0] * (width - 2) + [instance.capacity, instance.limit], last + 1)
        jobs, costs, entries = [], [], []
        for index, job in enumerate(instance.jobs.tolist()):
            for taken in usable_starts(instance, job):
                jobs.append(index)
                costs.append(taken[-1][0])
                if taken[0][0] > last:
                    break
                shares = np.array(taken)
                periods, machines, sent, used, capacities = shares[shares[:, 0] <= last].T
                slots, active = (periods * width + machines).astype(int), np.unique(periods)
                limits[slots] = capacities
                rows = np.concatenate([slots, (periods + 1) * width - 2, (active + 1) * width - 1])
                amounts = np.concatenate([used, sent, np.ones(len(active))])
                entries.append([amounts, rows, np.full(len(rows), len(jobs) - 1)])
        amounts, *cells = np.hstack(entries)
        usage = sparse.csc_array((amounts, np.array(cells, int)), (len(limits), len(jobs)))
        self.jobs, self.costs = np.array(jobs), np.array(costs, float)
        most = sum(usage[:, self.jobs == job].max(axis=1).toarray().ravel() for job in set(jobs))
        self.usage, self.limits = usage[most > limits], limits[most > limits] + 2 * TOLERANCE
        choices = sparse.csc_array((np.ones(len(jobs)), (jobs, range(len(jobs)))))
        solved = optimize.linprog(
            self.costs, self.usage, self.limits, choices, np.ones(instance.size), method="highs-ds"
        )
        self.value, self.reduced_costs = solved.fun, solved.lower.marginals
        self.bound = math.ceil(self.value - MARGIN)

    def rules_out(self, cost, seconds):
        """Whether HiGHS proves in time that every schedule costs more.

        Its variables say that a job has started by some period. Neighbouring starts take nearly
        the same sessions, so in that form most terms cancel, and a branch halves a job's starts.
        """
        if self.bound > cost:
            return True
        kept = np.flatnonzero(self.value + self.reduced_costs <= cost + MARGIN)
        same_job = np.diff(self.jobs[kept]) == 0
        chosen = sparse.diags_array([np.ones(len(kept)), -1.0 * same_job], offsets=[0, -1]).tocsc()
        usage = self.usage[:, kept] @ chosen
        usage.data[abs(usage.data) < 1e-9] = 0
        usage.eliminate_zeros()
        options = {"threads": 1, "objective_bound": cost + 0.5, "mip_heuristic_effort": 0.0}
        with warnings.catch_warnings():
            # SciPy warns that it hands those options to HiGHS unchecked.
            warnings.filterwarnings("ignore", "Unrecognized options")
            solved = optimize.milp(
                self.costs[kept] @ chosen,
                integrality=1,
                bounds=(np.append(~same_job, True).astype(float), 1),
                constraints=[(chosen, 0, np.inf), (usage, -np.inf, self.limits)],
                options=options | {"time_limit": seconds, "mip_rel_gap": 0},
            )
        return solved.status == INFEASIBLE or (solved.status == OPTIMAL and solved.fun > cost + 0.5)


def cost_with_skips(instance, sessions, order):
    """Each job in turn takes the sessions that have room and skips the others, as the paper's
    integer model allows. It counts against the limit of jobs even where it skips them all."""
    active, loads, volumes, cost = Counter(), Counter(), Counter(), 0
    for job in order:
        left, taken, sent = instance.loads[job], [], Counter()
        for horizon, session in ((h, each) for h in itertools.count() for each in sessions[job]):
            period, machine, use, rate, capacity = session
            period += horizon * instance.periods
            if active[period] == instance.limit:
                left, taken, sent = instance.loads[job], [], Counter()
                continue
            amount = min(left, use * rate)
            fits = (
                loads[period, machine] + amount / rate <= capacity + TOLERANCE
                and volumes[period] + sent[period] + amount <= instance.capacity + TOLERANCE
            )
            sent[period] += amount * fits
            if fits:
                taken.append(((period, machine), amount / rate))
                if (left := left - amount) <= TOLERANCE:
                    break
        active.update(list(sent))
        volumes.update(sent)
        loads.update(dict(taken))
        cost += period
    return cost


def descend_with_skips(instance, starts, target, tries=200):
    """The cost with skips, from the order of these starts, after moving one job at a time."""
    keys = ("period", "machine", "use", "rate", "capacity")
    table = np.column_stack([instance.sessions[key] for key in keys])
    sessions = {job: table[instance.sessions["job"] == job].tolist() for job in instance.jobs}
    order, rng = sorted(sessions, key=starts.__getitem__), random.Random(0)
    least = cost_with_skips(instance, sessions, order)
    for _ in range(tries):
        if least <= target:
            break
        other = order.copy()
        other.insert(rng.randrange(len(order)), other.pop(rng.randrange(len(order))))
        if (cost := cost_with_skips(instance, sessions, other)) <= least:
            order, least = other, cost
    return int(least)
