"""Due-date batching against the list heuristic FFBF-SS(WSPT), in the 16 settings of table 1."""

import itertools

import numpy as np
from common import verdict

import heursmith

FIRST_SEED = 100
# Machines, families, beta and v.
SETTINGS = list(itertools.product([2, 6], [3, 10], [1, 2], [3, 5]))
# Table 1, in thousandths above the best: the list heuristic, and the better BRKGA of each row.
LISTED = np.array([35, 0, 62, 31, 36, 9, 51, 29, 120, 15, 131, 124, 119, 35, 98, 130])
BRKGA = np.array([1, 18, 2, 1, 1, 0, 0, 5, 1, 2, 0, 2, 5, 0, 1, 3])


def first_fit_best_fit(fab):
    """Each carrier's number of orders and time, by WSPT."""
    carriers = []
    for family, time in enumerate(fab.times):
        waiting = sorted(fab.wafers[fab.families == family])
        while waiting:
            taken = []
            while waiting and sum(taken) + waiting[0] <= fab.capacity:
                taken.append(waiting.pop(0))
            if sum(taken) < fab.capacity:
                waiting.insert(0, taken.pop())
                taken.append(max(size for size in waiting if sum(taken) + size <= fab.capacity))
                waiting.remove(taken[-1])
            carriers.append((len(taken), time))
    return sorted(carriers, key=lambda carrier: carrier[1] / carrier[0])


def list_schedule(carriers, machines, alternate):
    """Early and tardy in turn, as the paper has it, or on whichever side is nearer. A machine's
    first carrier always ends at the due date."""
    early, tardy, total = np.zeros(machines), np.zeros(machines), 0
    for turn, (orders, time) in enumerate(carriers):
        is_tardy = turn % 2 and early.all() if alternate else tardy.min() + time < early.min()
        side = tardy if is_tardy else early
        total += orders * (side.min() + time * is_tardy)
        side[side.argmin()] += time
    return total


def deviation_of(fab, solution):
    carriers, machines, ends = (np.array(solution[key]) for key in ("carriers", "machines", "ends"))
    assert len(ends) <= fab.carriers
    assert np.bincount(carriers, fab.wafers).max() <= fab.capacity
    families = dict(zip(carriers, fab.families, strict=True))
    assert [families[carrier] for carrier in carriers] == list(fab.families)
    for a, b in itertools.permutations(families, 2):
        assert machines[a] != machines[b] or not 0 <= ends[b] - ends[a] < fab.times[families[b]]
    return abs(ends[carriers]).sum()


def measure(options, plugin):
    ratios, targets = [], (1000 + LISTED) / (1000 + BRKGA)
    for seed, (setting, target) in enumerate(zip(SETTINGS, targets, strict=True), FIRST_SEED):
        fab = plugin.generate(120, seed, *setting)
        carriers = first_fit_best_fit(fab)
        # The heuristic ignores their number, so both sides may have as many as it takes.
        fab = fab._replace(carriers=max(fab.carriers, len(carriers)))
        result = heursmith.solve("due-date-batching", fab, options.design, work=5 * options.scale)
        ours = deviation_of(fab, result.solution)
        assert ours == result.objective
        ratios.append([list_schedule(carriers, fab.machines, way) / ours for way in (True, False)])
        figures = "FFBF-SS {:.3f} times that, without alternation {:.3f}".format(*ratios[-1])
        print(f"  {setting}: {ours}; {figures}; in the paper {target:.3f}")
    for machines, own, target in zip(
        (2, 6), np.reshape(ratios, (2, 8, 2)), targets.reshape(2, 8).mean(axis=1), strict=True
    ):
        listed, stronger = own[:, 0].mean(), own.min(axis=1).mean()
        claim = f"{machines} machines: {listed:.3f} (the better of both ways {stronger:.3f})"
        verdict(f"{claim}, against the BRKGA's {target:.3f}", listed >= target)
