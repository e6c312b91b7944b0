"""Home care, against the construction and the local search of Gunawan, Lau and Lu (section 4)."""

import functools
import itertools
import math
import random
import statistics

from common import verdict

import heursmith

# The generator gives these 4, 3, 2 and 1 carers in turn.
SEEDS = range(100, 108)
RUNS = 5
# The paper leaves open how many of the best insertions enter its roulette.
CANDIDATES = 5


def route_values(sheets):
    """Gives a function of a carer and a route: its expected score, and when it ends. The score is
    minus infinity if that is after the shift."""
    patients, carers = (sheets[title].to_dict("records") for title in ("Patients", "Carers"))
    points = [(row["X"], row["Y"]) for row in [*patients, carers[0]]]
    travel = [[math.ceil(math.dist(a, b)) for b in points] for a in points]

    @functools.cache
    def value(carer, route):
        here, now, total = -1, 0, 0.0
        for stop in route:
            row = patients[stop]
            now = max(now + travel[here][stop], row["Earliest"])
            steps = min(4, max(0, -((row["Latest"] - now) // row["Grace"])))
            own = 1.5 if row["Carer"] == carers[carer]["Name"] else 1
            total += row["Probability"] * row["Score"] * own * (4 - steps) / 4
            here, now = stop, now + row["Minutes"]
        now += travel[here][-1]
        return total if now <= carers[carer]["Shift length"] else -math.inf, now

    return value


def insertions(route, patient):
    return ((*route[:at], patient, *route[at:]) for at in range(len(route) + 1))


def unvisited(routes, size):
    return sorted(set(range(size)).difference(*routes))


def insert_all(routes, value, probabilities, rng):
    """By roulette on probability x score^2 / added time (equation 12), until nothing fits."""
    while True:
        options = []
        for carer, patient in itertools.product(
            range(len(routes)), unvisited(routes, len(probabilities))
        ):
            score, end = value(carer, routes[carer])
            for route in insertions(routes[carer], patient):
                new_score, new_end = value(carer, route)
                if new_score > score:
                    ratio = (new_score - score) ** 2 / probabilities[patient]
                    options.append((ratio / max(1, new_end - end), carer, route))
        if not options:
            return
        best = sorted(options)[-CANDIDATES:]
        [(_, carer, routes[carer])] = rng.choices(best, [option[0] for option in best])


def swap_within(routes, _):
    for carer, r in enumerate(routes):
        for i, j in itertools.combinations(range(len(r)), 2):
            yield {carer: (*r[:i], r[j], *r[i + 1 : j], r[i], *r[j + 1 :])}


def swap_between(routes, _):
    for (a, r), (b, s) in itertools.combinations(enumerate(routes), 2):
        for i, j in itertools.product(range(len(r)), range(len(s))):
            yield {a: (*r[:i], s[j], *r[i + 1 :]), b: (*s[:j], r[i], *s[j + 1 :])}


def two_opt(routes, _):
    for carer, r in enumerate(routes):
        for i, j in itertools.combinations(range(len(r) + 1), 2):
            yield {carer: r[:i] + r[i:j][::-1] + r[j:]}


def move(routes, _):
    for (a, r), (b, s) in itertools.permutations(enumerate(routes), 2):
        for i, patient in enumerate(r):
            yield from ({a: r[:i] + r[i + 1 :], b: new} for new in insertions(s, patient))


def replace(routes, size):
    for (carer, r), patient in itertools.product(enumerate(routes), unvisited(routes, size)):
        for i in range(len(r)):
            yield from ({carer: new} for new in insertions(r[:i] + r[i + 1 :], patient))


def construction_with_local_search(value, probabilities, carers, rng):
    """The six operators of table 1, in its order, until none raises the score or saves time."""
    routes = [()] * carers

    def improves(change):
        pairs = [(value(c, route), value(c, routes[c])) for c, route in change.items()]
        gain = sum(new[0] - old[0] for new, old in pairs)
        return gain > 0 or (gain == 0 and sum(new[1] - old[1] for new, old in pairs) < 0)

    def descend(operator):
        while change := next(filter(improves, operator(routes, len(probabilities))), None):
            for carer, route in change.items():
                routes[carer] = route

    insert_all(routes, value, probabilities, rng)
    before = None
    while routes != before:
        before = routes.copy()
        for operator in (swap_within, swap_between, two_opt, move):
            descend(operator)
        insert_all(routes, value, probabilities, rng)
        descend(replace)
    return routes


def measure(options, plugin):
    leads = []
    for seed in SEEDS:
        sheets = plugin.generate(100, seed)
        value, carers = route_values(sheets), len(sheets["Carers"])
        probabilities = sheets["Patients"]["Probability"].tolist()
        result = heursmith.solve("home-care", sheets, options.design, work=5 * options.scale)
        plans = [
            construction_with_local_search(value, probabilities, carers, random.Random(run))
            for run in range(RUNS)
        ]
        ours, *theirs = (
            sum(value(carer, tuple(route))[0] for carer, route in enumerate(plan))
            for plan in [result.solution["lists"], *plans]
        )
        assert math.isclose(ours, result.objective)
        mean, best = statistics.fmean(theirs), max(theirs)
        print(
            f"  seed {seed}, {carers} carers: {ours:.1f}; the paper's {mean:.1f}, best {best:.1f}"
        )
        leads.append((100 * (ours / mean - 1), 100 * (ours / best - 1)))
    over_mean, over_best = map(statistics.fmean, zip(*leads, strict=True))
    print(f"  {over_mean:.1f}% above its mean, and {over_best:.1f}% above its best of {RUNS}")
    verdict("above its construction with local search on every instance", min(leads)[0] > 0)
