"""Draws docs/gallery/NAME.png for the named examples, or for all. Each shows a real result."""

import runpy
import sys
import tempfile
from pathlib import Path

import numpy as np
from matplotlib import colormaps, rcParams
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from PIL import Image
from scipy.spatial import Delaunay

import heursmith

ROOT = Path(__file__).parents[1]
COLOURS = np.array(colormaps["tab20"].colors)[[*range(0, 20, 2), *range(1, 20, 2)]]
BLUE, ORANGE, RED, GREY = COLOURS[0], COLOURS[1], COLOURS[3], "0.75"
# By the example's file: a function of the axes and the example's names, which returns a title.
PICTURES = {}


def picture(function):
    PICTURES[function.__name__] = function
    return function


def solved(problem, data, **budget):
    result = heursmith.solve(problem, data, **budget or {"work": 0.5})
    assert result.feasible
    return result.objective, result.solution


def colour(numbers):
    return COLOURS[np.asarray(numbers) % len(COLOURS)]


def gantt(axes, rows, starts, lengths, kinds, labels=("time", "machine")):
    axes.barh(rows, lengths, left=starts, color=colour(kinds), edgecolor="white", linewidth=0.4)
    axes.set(xlabel=labels[0], ylabel=labels[1], yticks=[])
    axes.invert_yaxis()


def places_of(distances):
    """The data keep only distances. Classical scaling gives the map back, turned to lie flat."""
    squares = np.asarray(distances, float) ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    return vectors[:, :-3:-1] * np.sqrt(values[:-3:-1])


def routes(axes, distances, lists, start, end, sizes=7):
    places = places_of(distances)
    axes.scatter(*places.T, s=sizes, color="0.45", linewidths=0, zorder=3)
    for number, stops in enumerate(filter(len, lists)):
        axes.plot(*places[[start, *stops, end]].T, color=colour(number), linewidth=1.2)
    axes.scatter(*places[[start, end]].T, marker="s", color="black", zorder=4)
    axes.set_axis_off()


def network(axes, places, edges, marked, kinds):
    lines = LineCollection(places[edges], colors=[RED if own else GREY for own in marked])
    axes.add_collection(lines).set_linewidth(0.8)
    axes.scatter(*places.T, color=colour(kinds), s=40, zorder=3)
    axes.set_axis_off()


def triangulated_graph(size):
    rng = np.random.default_rng(1)
    places = np.transpose(np.divmod(np.arange(size), 5)) + rng.uniform(-0.33, 0.33, (size, 2))
    edges = np.sort(Delaunay(places).simplices[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
    edges = np.unique(edges, axis=0)
    return places, edges[np.linalg.norm(np.diff(places[edges], axis=1)[:, 0], axis=1) < 2]


def stacks(axes, places, amounts):
    heights = np.zeros(max(places) + 1)
    for number, (place, amount) in enumerate(zip(places, amounts, strict=True)):
        axes.bar(place, amount, bottom=heights[place], color=colour(number), edgecolor="white")
        heights[place] += amount


@picture
def assignment(axes, example):
    office = example["generate"](40, 3)
    cost, solution = solved(example["cost"], office)
    agents = solution["choices"]
    stacks(axes, agents, office.amounts[agents, range(len(agents))])
    axes.scatter(range(len(office.capacities)), office.capacities, 900, "black", "_")
    axes.set(xlabel="agent", ylabel="load, and capacity", xticks=[])
    return f"40 jobs at a cost of {cost}"


@picture
def auto_carriers(axes, example):
    orders = example["generate"](60, 0)
    length, solution = solved(example["kilometres"], orders)
    trips = [orders.dealerships[load] for load in solution["lists"]]
    sizes = 2 + 10 * np.bincount(orders.dealerships, minlength=len(orders.opens))
    routes(axes, orders.kilometres, trips, 0, 0, sizes)
    return f"60 vehicles delivered over {length:,} km"


@picture
def bin_packing(axes, example):
    stream = example["generate"](5000, 0)
    count, solution = solved(example["pack"], stream)
    bins = np.array(solution["bins"])
    shown = (bins >= 1000) & (bins < 1030)
    stacks(axes, bins[shown] - 1000, stream.sizes[shown])
    axes.set(xlabel="bin", ylabel="load", xticks=[])
    return f"30 of the {count:,} bins that the evolved rule fills with 5,000 items"


@picture
def colouring(axes, example):
    places, edges = triangulated_graph(60)
    clashes, solution = solved(example["conflicts"], example["graph"](60, edges, 4))
    colours = np.array(solution["choices"])
    network(axes, places, edges, np.equal(*colours[edges].T), colours)
    return f"60 nodes in four colours, with {clashes} clashes"


@picture
def custom_operator(axes, example):
    cities = np.random.default_rng(0).uniform(0, (250, 100), (80, 2))
    design = "ils(mutate(long_leg), improve=local_search(two_opt))"
    length, solution = solved("tsp", cities, design=design, work=0.1)
    tour = np.array(solution["tour"]) - 1
    axes.plot(*cities[[*tour, tour[0]]].T, ".-", color=BLUE, linewidth=1.2)
    axes.set_axis_off()
    return f"A tour of length {length:.0f}, by an iterated search that kicks with long_leg"


@picture
def customer_orders(axes, example):
    shop = example["generate"](8, 0, products=10)
    cost, solution = solved(example["weighted_completion"], shop, evaluations=50)
    order = solution["order"]
    hours = (solution["shares"] * shop.workloads[:, :, None] / shop.speeds).sum(axis=1)[order]
    places, machines = np.indices(hours.shape).reshape(2, -1)
    starts = hours.cumsum(axis=0) - hours
    gantt(axes, machines, starts.ravel(), hours.ravel(), np.take(order, places))
    return f"Eight orders shared by five machines, at a cost of {cost:,.0f}"


@picture
def cvrp(axes, example):
    fleet = example["generate"](100, 3)
    length, solution = solved(example["length"], fleet)
    routes(axes, fleet.distances, solution["lists"], -1, -1)
    return f"100 customers on {len(solution['lists'])} routes, {length:,} long"


@picture
def differential_evolution(axes, example):
    with tempfile.TemporaryDirectory() as folder:
        config = ROOT / "examples/differential_evolution.toml"
        study = heursmith.design(config=config, runs=2000, workers=1, out=folder)
        runs = study.results.query("phase == 'test'")
        is_winner = runs.design.map(study.designs.text) == study.design
        names = runs.instance.map(study.instances.name).str.replace("-rotated", ", rotated")
    errors = runs.objective.groupby([names, is_winner]).mean().unstack() - 10
    axes.scatter(errors[False], errors.index, 16, [BLUE], label="F = 0.5, CR = 0.9")
    axes.scatter(errors[True], errors.index, 16, [ORANGE], label="evolved rules")
    axes.set(xlabel="error, as a power of ten")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return "Ten functions that the study had not seen"


@picture
def due_date_batching(axes, example):
    fab = example["generate"](60, 0, machines=2, families=3, beta=1, mean=3)
    cost, solution = solved(example["deviation"], fab)
    families = np.zeros(len(solution["ends"]), int)
    families[solution["carriers"]] = fab.families
    times = fab.times[families]
    labels = "time from the due date", "machine"
    gantt(axes, solution["machines"], solution["ends"] - times, times, families, labels)
    axes.axvline(0, color="black")
    return f"60 orders in {len(times)} carriers, coloured by family; {cost} early or late in all"


@picture
def energy_jobshop(axes, example):
    front = heursmith.solve(example["makespan_and_waste"], example["generate"](10, 0), work=3).front
    axes.step(*zip(*sorted(own["objectives"] for own in front), strict=True), "o-", where="post")
    axes.set(xlabel="makespan", ylabel="wasted energy")
    return f"A front of {len(front)} schedules for ten jobs on ten machines"


@picture
def home_care(axes, example):
    sheets = example["generate"](60, 0)
    score, solution = solved(example["satisfaction"], sheets)
    minutes = sheets["Patients"].set_index("Name").Minutes
    for number, (carer, starts) in enumerate(solution["starts"].items()):
        gantt(axes, carer, [*starts.values()], minutes[[*starts]], number, ("minute", ""))
    axes.set_yticks(range(len(solution["starts"])), solution["starts"])
    return f"{sum(map(len, solution['lists']))} of 60 patients visited, for a score of {score:.0f}"


@picture
def interval_jobshop(axes, example):
    shop, makespan = example["generate"](12, 2, (1, 1, 1, 97), 0.5), example["makespan"]
    mean, solution = solved(makespan, shop)
    for label, order in ("as listed", range(12)), ("as found", solution["order"]):
        ends = [makespan(shop, order, seed) for seed in range(100)]
        axes.hist(ends, np.arange(0.88, 1.2, 0.015) * mean, histtype="step", label=f"jobs {label}")
    axes.set(xlabel="makespan", ylabel="scenarios")
    axes.legend()
    return f"Twelve jobs in 100 scenarios; the mean makespan is {mean:,.0f}"


@picture
def just_in_time(axes, example):
    jobs = example["generate"](25, 0)
    cost, solution = solved(example["deviation"], jobs, design="evolved", work=0.1)
    order = np.array(solution["order"])
    ends = np.cumsum(jobs.times[order] + np.r_[0, jobs.setups[order[:-1], order[1:]]])
    gantt(axes, range(25), ends - jobs.times[order], jobs.times[order], 0, ("time", "job"))
    axes.scatter(jobs.dues[order], range(25), 8, [RED], label="due date")
    axes.legend()
    return f"One pass of the evolved rule; {cost:,.0f} early or late in all"


@picture
def knapsack(axes, example):
    sack = example["generate"](100, 1)
    profit, solution = solved(example["profit"], sack)
    taken, weights = np.array(solution["bits"]) == 1, (sack.weights / sack.capacities).mean(axis=1)
    for label, items, shade in ("taken", taken, BLUE), ("left", ~taken, GREY):
        axes.scatter(100 * weights[items], sack.profits[items], 14, color=shade, label=label)
    axes.set(xlabel="mean share of the capacities, %", ylabel="profit")
    axes.legend()
    return f"{taken.sum()} of 100 items, for a profit of {profit:,}"


@picture
def max_cut(axes, example):
    places, edges = triangulated_graph(60)
    cut, solution = solved(example["cut"], example["graph"](60, *edges.T, np.ones(len(edges))))
    sides = np.array(solution["bits"])
    network(axes, places, edges, np.not_equal(*sides[edges].T), sides)
    return f"{cut} of {len(edges)} edges are cut, and drawn in red"


@picture
def onemax(axes, example):
    for label, design in ("the theory's law", "theory"), ("the evolved law", "default"):
        bits = example["Bits"](1000)
        runs = [heursmith.solve(example["onemax"], bits, design, seed=seed) for seed in range(20)]
        spent = np.mean([run.solution["evaluations"] for run in runs], axis=0)
        axes.plot(spent[::-1].cumsum(), range(len(spent))[::-1], label=label)
    axes.set(xlabel="evaluations", ylabel="wrong bits", yscale="symlog", ylim=0)
    axes.legend()
    return "1,000 bits; the mean of 20 runs"


@picture
def orienteering(axes, example):
    course = example["generate"](80, 2)
    score, solution = solved(example["score"], course)
    routes(axes, course.distances, solution["lists"], -2, -1, 2 + np.r_[course.scores, 0, 0])
    return f"{course.routes} routes collect {score:.0f} of {course.scores.sum()} points"


@picture
def project(axes, example):
    data = example["generate"](30, 0)
    end, solution = solved(example["makespan"], data)
    starts = np.array(solution["starts"])
    rows, kinds = starts.argsort().argsort(), data.needs.argmax(axis=1)
    gantt(axes, rows, starts, data.durations, kinds, ("period", "activity"))
    return f"30 activities in {end} periods, coloured by the resource most needed"


@picture
def qap(axes, example):
    places = np.transpose(np.divmod(np.arange(32), 4))
    rng = np.random.default_rng(0)
    flows = np.triu(rng.integers(1, 10, (32, 32)) * (rng.random((32, 32)) < 0.12), 1)
    plant = example["plant"](flows, abs(places[:, None] - places).sum(axis=2))
    cost, solution = solved(example["cost"], plant)
    lines = places[solution["order"]][np.argwhere(flows)]
    axes.add_collection(LineCollection(lines, linewidths=flows[flows > 0] / 3, color=BLUE))
    axes.scatter(*places.T, marker="s", s=70, color=ORANGE, zorder=3)
    axes.set_axis_off()
    return f"32 facilities at a cost of {cost}; the heavy flows are short"


@picture
def resource_levelling(axes, example):
    site = example["generate"](15, 0)
    cost, solution = solved(example["overload"], site)
    work = np.array(solution["work"][0])
    periods = np.arange(work.shape[1])
    for job, own in enumerate(work):
        axes.bar(periods, own, bottom=work[:job].sum(axis=0), color=colour(job))
    axes.step(periods, site.capacities[0], where="mid", color="black", linewidth=1)
    axes.set(xlabel="period", ylabel="work, and capacity", xticks=periods[::5])
    return f"One of five resources; all overload costs {cost:.0f}"


@picture
def rostering(axes, example):
    penalty, solution = solved(example["penalty"], example["generate"](12, 1), work=1)
    roster = np.array(solution["choices"])
    shades = ListedColormap([(0.95, 0.95, 0.95), *COLOURS[: roster.max()]])
    axes.pcolormesh(roster, cmap=shades, edgecolor="white", linewidth=0.5)
    axes.set(xlabel="day", ylabel="nurse", xticks=range(0, 29, 7), yticks=[])
    return f"Twelve nurses' shifts and days off, at a penalty of {penalty:,}"


@picture
def rotated(axes, example):
    landscape, rastrigin = example["generate"](2, 0), example["rastrigin"]
    value, solution = solved(rastrigin, landscape, evaluations=2000)
    line = np.linspace(-5, 5, 120)
    heights = [[rastrigin(landscape, np.array([x, y])) for x in line] for y in line]
    axes.contourf(line, line, heights, 8, cmap="Blues_r")
    axes.scatter(*solution["amounts"], 90, [ORANGE], "*")
    return f"Rastrigin's function of two amounts; the star has the value {value:.2g}"


@picture
def s_precedence(axes, example):
    tasks = example["generate"](10, 0)
    end, solution = solved(example["makespan"], tasks)
    gantt(axes, tasks.machines, solution["starts"], tasks.durations, tasks.jobs)
    return f"Ten jobs, whose tasks may overlap, end at {end}"


@picture
def symbolic_regression(axes, example):
    search = {"max_depth": 7}
    best = heursmith.evolve(example["GRAMMAR"], example["error"], evaluations=5000, search=search)
    axes.plot(example["X"], example["Y"], "o", color=ORANGE)
    axes.plot(example["X"], eval(best.text, {"x": example["X"]}), color=BLUE)
    return best.text


@picture
def uniform_machines(axes, example):
    shop = example["generate"](24, 0)
    end, solution = solved(example["makespan"], shop)
    ends, machines = example["schedule"](shop, solution["order"])
    times = shop.times / shop.speeds[machines]
    gantt(axes, machines, ends - times, times, range(24))
    for machine, (opens, closes) in enumerate(zip(shop.opens, shop.closes, strict=True)):
        axes.barh(machine, opens[1:] - closes[:-1], left=closes[:-1], color="black")
    axes.set_xlim(0, 1.02 * end)
    return f"24 jobs end at {end:.1f}; downtime is black"


@picture
def vrptw(axes, example):
    fleet = example["generate"](80, 0)
    length, solution = solved(example["length"], fleet)
    routes(axes, fleet.distances, solution["lists"], -1, -1)
    return f"80 customers served in time by {len(solution['lists'])} routes, {length / 10:,} long"


@picture
def wind_farm(axes, example):
    farm = example["generate"](400, 1)
    cost, solution = solved(example["cost"], farm, evaluations=2000)
    axes.scatter(*farm.cells.T, 3, GREY)
    axes.scatter(*np.transpose(solution["turbines"]), 50, [BLUE], "2", linewidths=1.2)
    axes.set_axis_off()
    return f"{len(solution['turbines'])} turbines on {len(farm.cells)} cells, at {cost:.3g} a kWh"


def draw(name):
    figure = Figure((4.8, 2), dpi=100, layout="constrained")
    axes = figure.add_subplot()
    title = PICTURES[name](axes, runpy.run_path(str(ROOT / f"examples/{name}.py")))
    figure.suptitle(title, fontsize=8.5)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    image = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
    few_colours = image.quantize(64, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    few_colours.save(ROOT / f"docs/gallery/{name}.png", optimize=True)
    print(f"{name}: {title}", flush=True)


if __name__ == "__main__":
    rcParams.update({"font.size": 8, "axes.spines.top": False, "axes.spines.right": False})
    for name in sys.argv[1:] or PICTURES:
        draw(name)
