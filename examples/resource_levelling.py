"""Resource levelling: jobs of variable duration must end within a horizon, and what they use beyond
each period's capacity is paid for (Tarasov, Haït and Battaïa 2020, the generalised model).

heursmith generate resource-levelling --plugin examples/resource_levelling.py --out site.json
heursmith solve resource-levelling site.json --plugin examples/resource_levelling.py --time 10

The paper does not say how its instances come to be feasible. Here a job that no duration suits is
drawn again, and an arc that would overrun the horizon is passed over.
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Floats, FloatTable, IntTable, problem

# In a chain, each job takes room in one period and vacates another. The first job vacates none.
NONE, UNSEEN = -1, -2


class Site(NamedTuple):
    # By resource and job: the work, and the least and the most of it in a whole period.
    work: FloatTable
    least: FloatTable
    most: FloatTable
    # By resource and period.
    capacities: FloatTable
    prices: Floats
    # Pairs of a job and one that follows it.
    arcs: IntTable


def durations(site):
    """Each job's shortest and longest."""
    shortest, longest = np.zeros(site.work.shape[1]), np.full(site.work.shape[1], np.inf)
    for (resource, job), work in np.ndenumerate(site.work):
        shortest[job] = max(shortest[job], work / site.most[resource, job])
        longest[job] = min(longest[job], work / max(site.least[resource, job], 1e-9))
    return shortest, longest


def delayed(starts, lengths, arcs):
    """The starts, with every job waiting for those that it follows."""
    for _ in starts:
        settled = True
        for before, after in arcs:
            if starts[after] < starts[before] + lengths[before]:
                starts[after], settled = starts[before] + lengths[before], False
        if settled:
            break
    return starts


def latest_ends(site, shortest):
    tails = delayed(np.zeros(len(shortest)), shortest, site.arcs[:, ::-1])
    return site.capacities.shape[1] - tails


def generate(size, seed):
    """The paper's table 3: five resources, five periods more than jobs, and an arc for each job."""
    rng, jobs = np.random.default_rng(seed), []
    while len(jobs) < size:
        work, least, most = job = rng.uniform([[30], [1], [6]], [[50], [5], [10]], (3, 5))
        if (work / most).max() <= min(size + 5, *work / least):
            jobs.append(job)
    capacities, prices = rng.uniform(0, 70, (5, size + 5)), rng.uniform(1, 4, 5)
    site = Site(*np.stack(jobs, axis=2), capacities, prices, np.zeros((0, 2), int))
    shortest, _ = durations(site)
    for arc in rng.permutation(np.transpose(np.triu_indices(size, 1))):
        tighter = site._replace(arcs=np.vstack([site.arcs, arc]))
        if len(site.arcs) < size and (latest_ends(tighter, shortest) >= shortest).all():
            site = tighter
    return site


def bounds(site):
    shortest, longest = durations(site)
    earliest = delayed(np.zeros(len(shortest)), shortest, site.arcs)
    latest = latest_ends(site, shortest)
    if (shortest > np.minimum(longest, latest - earliest) + 1e-9).any():
        raise ValueError("a job has no duration that suits its resources and the horizon")
    zeros = np.zeros_like(earliest)
    last = np.maximum(earliest, latest - shortest) // 1
    return np.r_[earliest // 1, zeros, shortest], np.r_[
        last, zeros + 1, np.maximum(np.minimum(longest, latest - earliest), shortest)
    ]


def timing(site, amounts):
    """For each job, the whole amount is the period in which it starts, and the real ones the moment
    within that and its duration. They give way to the arcs and the horizon."""
    (periods, moments, lengths), (shortest, _) = amounts.reshape(3, -1), durations(site)
    latest = latest_ends(site, shortest)
    starts = np.minimum(delayed(periods + moments, shortest, site.arcs), latest - shortest)
    ends = np.minimum(starts + lengths, latest)
    for before, after in site.arcs:
        ends[before] = min(ends[before], starts[after])
    return starts, ends


def reroute(spans, added, spare, left, room):
    """Fills room along chains of jobs that make way for each other. Says whether it found any."""
    taker, vacated = np.full(len(room), UNSEEN), np.where(left > 0, NONE, UNSEEN)
    queue, found = [job for job in range(len(left)) if left[job] > 0], False
    for job in queue:
        for period in range(spans[job, 0], spans[job, 1]):
            if taker[period] == UNSEEN and spare[period, job] - added[period, job] > 1e-9:
                taker[period] = job
                if room[period] > 0:
                    found = True
                    augment(period, taker, vacated, added, spare, left, room)
                for other, work in enumerate(added[period]):
                    if work > 0 and vacated[other] == UNSEEN:
                        vacated[other] = period
                        queue.append(other)
    return found


def augment(last, taker, vacated, added, spare, left, room):
    step, period = room[last], last
    while period >= 0:
        job = taker[period]
        freed = added[vacated[job], job] if vacated[job] >= 0 else left[job]
        step = min(step, freed, spare[period, job] - added[period, job])
        period = vacated[job]
    room[last] -= step
    period = last
    while period >= 0:
        job = taker[period]
        added[period, job] += step
        period = vacated[job]
        if period >= 0:
            added[period, job] -= step
        else:
            left[job] -= step


def allocate(site, resource, starts, ends):
    """What exceeds the jobs' least rates is a maximum flow into the periods' room. Gives that flow,
    the work that found no room, and the room that is left, which is below 0 if overloaded."""
    room, least, most = site.capacities[resource].copy(), site.least[resource], site.most[resource]
    left = site.work[resource] - least * (ends - starts)
    added, spare = np.zeros((2, len(room), len(starts)))
    spans = np.column_stack((starts, np.ceil(ends))).astype(np.int64)
    for job in range(len(starts)):
        for period in range(spans[job, 0], spans[job, 1]):
            share = min(ends[job], period + 1) - max(starts[job], period)
            spare[period, job] = share * (most[job] - least[job])
            room[period] -= share * least[job]
    for job in np.argsort(ends):
        for period in range(spans[job, 0], spans[job, 1]):
            added[period, job] = step = max(0.0, min(left[job], spare[period, job], room[period]))
            left[job] -= step
            room[period] -= step
    while reroute(spans, added, spare, left, room):
        pass
    return added, left, room


@problem(
    "resource-levelling",
    data=Site,
    encoding="amounts",
    size=lambda site: 3 * site.work.shape[1],
    bounds=bounds,
    whole=lambda site: np.repeat([True, False, False], site.work.shape[1]),
    generate=generate,
    usual_size=15,
)
def overload(site, amounts):
    starts, ends = timing(site, amounts)
    cost = 0.0
    for resource, price in enumerate(site.prices):
        _, left, room = allocate(site, resource, starts, ends)
        cost += price * (left.sum() - np.minimum(room, 0).sum())
    return cost


@overload.details
def timetable(site, amounts):
    starts, ends = timing(site, amounts)
    periods, work = np.arange(site.capacities.shape[1])[:, None], []
    shares = (np.minimum(ends, periods + 1) - np.maximum(starts, periods)).clip(0)
    for resource, (least, most) in enumerate(zip(site.least, site.most, strict=True)):
        added, left, _ = allocate(site, resource, starts, ends)
        # What found no room costs the same in any of the job's periods.
        spare = shares * (most - least) - added
        work.append((shares * least + added + spare * left / spare.sum(axis=0).clip(1e-9)).T)
    return {"starts": starts, "ends": ends, "work": np.array(work)}
