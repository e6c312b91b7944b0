"""Against Jackson's order of the intervals' midpoints, on the same fresh scenarios."""

import numpy as np
from common import verdict

import heursmith

# Jobs, the paper's class, and the intervals' width. In the classes with many jobs of each route,
# nearly every order is optimal; the paper calls those from 10 on hard.
CASES = [
    (10, 5, 0.5),
    (10, 9, 0.2),
    (20, 9, 0.5),
    (20, 12, 0.05),
    (50, 1, 0.3),
    (50, 13, 0.5),
    (100, 12, 0.2),
    (100, 15, 0.5),
    (200, 15, 0.3),
    (1000, 15, 0.5),
]
FIRST_SEED = 100
SCENARIOS = 5000
# In percent. One scenario's makespan varies by a hundred times as much.
TOLERANCE = 0.01


def jackson(shop):
    """The sequence of each machine."""
    middles = (shop.shortest + shop.longest) / 2

    def johnson(job):
        first, second = middles[job]
        return (0, first) if first <= second else (1, -second)

    own = [np.flatnonzero(shop.first_machines == machine) for machine in (0, 1)]
    both = [sorted(jobs[middles[jobs, 1] > 0], key=johnson) for jobs in own]
    return [[*both[m], *own[m][middles[own[m], 1] == 0], *both[1 - m]] for m in (0, 1)]


def makespans(shop, sequences, times):
    """Simulates the machines. `times` is by job, operation and scenario."""
    free, ready = np.zeros((2, times.shape[2])), np.zeros_like(times[:, 0])
    for step in (0, 1):
        for machine, jobs in enumerate(sequences):
            for job in jobs:
                if shop.first_machines[job] ^ machine == step:
                    free[machine] = np.maximum(free[machine], ready[job]) + times[job, step]
                    ready[job] = free[machine]
    return free.max(axis=0)


def measure(options, plugin):
    gaps = []
    for seed, (size, kind, width) in enumerate(CASES, FIRST_SEED):
        shop = plugin.generate(size, seed, plugin.CLASSES[kind - 1], width)
        result = heursmith.solve("interval-jobshop", shop, options.design, work=5 * options.scale)
        bounds = shop.shortest[..., None], shop.longest[..., None]
        times = np.random.default_rng([seed, 1]).uniform(*bounds, (size, 2, SCENARIOS))
        ours = makespans(shop, result.solution["machines"], times)
        theirs = makespans(shop, jackson(shop), times)
        differences = 100 * (ours - theirs) / theirs.mean()
        gaps.append(differences.mean())
        print(
            f"  {size} jobs, class {kind}, width {width:.0%}: {ours.mean():.1f},"
            f" Jackson {theirs.mean():.1f}; {gaps[-1]:+.4f}%"
            f" ± {1.96 * differences.std() / SCENARIOS**0.5:.4f}"
        )
    claim = f"within {TOLERANCE}% of Jackson's order: mean {np.mean(gaps):+.4f}%"
    verdict(f"{claim}, worst {max(gaps):+.4f}%", max(gaps) <= TOLERANCE)
