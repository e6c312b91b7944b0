"""Auto-carriers, against the two-phase insertion heuristic of Juárez Pérez et al. (section 5)."""

import itertools
import statistics

from common import verdict

import heursmith

# Of table 5, whose last is the company's real demand.
SIZES = (50, 200, 1000, 3884)
FIRST_SEED = 100
# Table 4, where mu and lambda are 1.
ALPHA = 0.9


def service_times(orders, stops):
    """When unloading begins at each stop, and then the return; None if a window is missed."""
    times = [orders.opens[stops[0]]]
    for here, there in itertools.pairwise([*stops, 0]):
        day, clock = divmod(times[-1] + 15 + orders.minutes[here][there], 1440)
        opens, closes = orders.opens[there], orders.closes[there]
        if opens <= closes < clock:
            return None
        is_open_overnight = clock <= closes < opens
        times.append(1440 * day + (clock if is_open_overnight else max(clock, opens)))
    return times


def fits(orders, vehicles, spaces):
    """A van stands on one space below and two above, or the other way round."""
    heights = [orders.heights[vehicle] for vehicle in vehicles]
    vans, tall = sum(h > 2.5 for h in heights), sum(1.8 < h <= 2.5 for h in heights)
    lower = spaces // 2
    return len(heights) + 2 * vans <= spaces and any(
        tall + vans + turned <= lower and 2 * vans - turned <= spaces - lower
        for turned in range(vans + 1)
    )


def best_insertion(orders, stops, candidates):
    """Solomon's I1, by equations 11 and 12. Gives a dealership and its place, or None."""
    far, times, options = orders.kilometres, service_times(orders, stops), []
    for new, at in itertools.product(candidates, range(len(stops) + 1)):
        if later := service_times(orders, [*stops[:at], new, *stops[at:]]):
            before, after = [0, *stops, 0][at : at + 2]
            detour = far[before][new] + far[new][after] - far[before][after]
            # A new first stop moves the departure, so both times count from that.
            delay = later[at + 1] - later[0] + orders.minutes[0][stops[0] if at else new]
            delay -= times[at] - times[0] + orders.minutes[0][stops[0]]
            options.append((far[0][new] - ALPHA * detour - (1 - ALPHA) * delay, new, at))
    return max(options)[1:] if options else None


def insertion_heuristic(orders):
    """Algorithm 1. The largest carriers go first, and a dealership's tallest vehicles. The paper
    leaves both open."""
    waiting = {}
    for vehicle in sorted(range(len(orders.heights)), key=lambda v: -orders.heights[v]):
        waiting.setdefault(orders.dealerships[vehicle], []).append(vehicle)

    def window(place):
        return (orders.closes[place] - orders.opens[place] - 1) % 1440, orders.opens[place]

    loads = [[] for _ in orders.spaces]
    for load, spaces in zip(loads, orders.spaces, strict=True):
        stops = []
        while candidates := [
            place
            for place, vehicles in waiting.items()
            if vehicles and fits(orders, [*load, vehicles[-1]], spaces)
        ]:
            seed = min(candidates, key=window), 0
            if not (chosen := best_insertion(orders, stops, candidates) if stops else seed):
                break
            place, at = chosen
            stops.insert(at, place)
            for vehicle in waiting[place].copy():
                if fits(orders, [*load, vehicle], spaces):
                    load.append(vehicle)
                    waiting[place].remove(vehicle)
        load.sort(key=lambda vehicle: stops.index(orders.dealerships[vehicle]))
    return loads


def length_of(orders, loads):
    assert sorted(itertools.chain(*loads)) == list(range(len(orders.heights)))
    total = 0
    for load, spaces in zip(loads, orders.spaces, strict=True):
        stops = [place for place, _ in itertools.groupby(orders.dealerships[v] for v in load)]
        assert not load or (fits(orders, load, spaces) and service_times(orders, stops))
        total += sum(orders.kilometres[a][b] for a, b in itertools.pairwise([0, *stops, 0]))
    return total


def measure(options, plugin):
    savings = []
    for seed, size in enumerate(SIZES, FIRST_SEED):
        mixed = plugin.generate(size, seed)
        largest = mixed._replace(spaces=mixed.spaces.clip(11))
        for fleet, data in (("mixed fleet", mixed), ("11 spaces", largest)):
            orders = data._make(field.tolist() for field in data)
            result = heursmith.solve("auto-carriers", data, options.design, work=5 * options.scale)
            ours = length_of(orders, result.solution["lists"])
            assert ours == result.objective
            theirs = length_of(orders, insertion_heuristic(orders))
            savings.append(100 * (1 - ours / theirs))
            figures = f"{ours:,.0f} km; the paper's {theirs:,.0f} ({savings[-1]:.1f}% saved)"
            print(f"  {size} vehicles, {fleet}: {figures}")
    print(f"  {statistics.fmean(savings):.1f}% saved on average")
    verdict("shorter than its insertion heuristic on every instance", min(savings) > 0)
