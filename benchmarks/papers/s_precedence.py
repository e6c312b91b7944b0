"""Against the optimal rule for the flow shop of two machines (Proposition 2 of the paper)."""

from itertools import pairwise

import numpy as np
from common import verdict

import heursmith

SIZES = (10, 20, 50, 100, 200, 500)
SEEDS = range(100, 105)


def rule(times):
    """The jobs that are no longer on the first machine than on the second go first."""
    start = end = 0
    for first, second in sorted(times.tolist(), key=lambda job: job[0] > job[1]):
        start, end = start + first, max(end, start) + second
    return max(start, end)


def checked_makespan(times, starts):
    assert (starts[:, 0] >= 0).all() and (starts[:, 0] <= starts[:, 1]).all()
    for own_starts, own_ends in zip(starts.T, (starts + times).T, strict=True):
        assert all(own_ends[a] <= own_starts[b] for a, b in pairwise(np.argsort(own_starts)))
    return (starts + times).max()


def measure(options, plugin):
    excesses = []
    for size in SIZES:
        for seed in SEEDS:
            tasks = plugin.generate(size, seed)
            times = tasks.durations.reshape(-1, 2)
            optimum = rule(times)
            # Nothing beats the optimum, so stopping there only saves time.
            result = heursmith.solve(
                "s-precedence", tasks, options.design, work=5 * options.scale, target=optimum
            )
            starts = np.reshape(result.solution["starts"], (-1, 2))
            excesses.append(int(checked_makespan(times, starts) - optimum))
        print(f"  {size} jobs: above the rule by {excesses[-len(SEEDS) :]}")
    verdict(f"the rule's optimum on {excesses.count(0)} of {len(excesses)}", not any(excesses))
