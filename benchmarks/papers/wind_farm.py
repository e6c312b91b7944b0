"""Against the paper's hyper-heuristic SR-IE, at 2,000 evaluations. Costs are in millionths.

For Optuna, SciPy's differential evolution and CMA-ES, which take longer, run in benchmarks/:

    python -m papers.wind_farm DATA
"""

import contextlib
import itertools
import statistics
from functools import partial

import numpy as np
from common import EXAMPLES, arguments, gap, verdict

import heursmith

EVALUATIONS = 2000
FILES = ["practice_0", "practice_1", "practice_2"]


def exact_cost(farm, turbines):
    """From the angles of the wakes' cones and the Weibull distributions, with no table."""
    apart, speeds, energy = turbines[:, None] - turbines, np.arange(3.5, 14.1, 0.5), 0
    for sector, (scale, shape, share) in enumerate(zip(*farm[1:], strict=True)):
        angle = np.radians(15 * sector + 7.5)
        wind = np.array([np.cos(angle), np.sin(angle)])
        from_apex = apart + 38.5 / 0.075 * wind
        inside = from_apex @ wind > np.linalg.norm(from_apex, axis=2) * np.cos(np.arctan(0.075))
        np.fill_diagonal(inside, False)
        losses = inside * (1 - 0.2**0.5) / (1 + 0.075 / 38.5 * abs(apart @ wind)) ** 2
        scales = scale * (1 - np.linalg.norm(losses, axis=1, keepdims=True))
        below = 1 - np.exp(-((speeds / scales) ** shape))
        powers = np.diff(below) @ (140.86 * (speeds[1:] - 0.25) - 500) + 1500 * (1 - below[:, -1])
        energy += 15 * share * powers.sum()
    count, years = len(turbines), sum(1.03**-year for year in range(1, 21))
    return (770e3 * count + 8e6 * (count // 30)) / years / 8760 / energy + 0.1 / count


def sr_ie(cost, cells, evaluations, seed):
    """Simple random selection among the paper's seven heuristics, accepting what is no worse. A
    layout that was met before costs no evaluation, as in heursmith."""
    rng, size, known = np.random.default_rng(seed), len(cells), {}
    axes = [np.unique(axis, return_inverse=True)[1] for axis in cells.T]
    numbers = np.full([axis.max() + 1 for axis in axes], -1)
    numbers[tuple(axes)] = np.arange(size)

    def price(bits):
        if (key := bits.tobytes()) not in known and len(known) < evaluations:
            known[key] = cost(bits)
        return known.get(key, np.inf)

    def some(share):
        return rng.choice(size, round(share * size), replace=False)

    def flip(bits):
        bits[rng.integers(size)] ^= 1

    def swap(bits):
        pair = rng.choice(size, 2, replace=False)
        bits[pair] = bits[pair[::-1]]

    def rebuild(bits):
        chosen = some(0.1)
        bits[chosen] = rng.integers(2, size=len(chosen))

    def fill(bits):
        bits[some(0.3)] = rng.integers(2)

    def climb(bits):
        before = price(bits)
        for cell in rng.permutation(size):
            bits[cell] ^= 1
            if price(bits) < before:
                return
            bits[cell] ^= 1

    def cross_rows(bits, lines=numbers):
        pairs = rng.choice(lines, 2, replace=False)
        pairs = pairs[:, (pairs >= 0).all(axis=0) & (rng.random(pairs.shape[1]) < 0.2)]
        bits[pairs] = bits[pairs[::-1]]

    def cross_columns(bits):
        cross_rows(bits, numbers.T)

    heuristics = [flip, swap, rebuild, fill, climb, cross_rows, cross_columns]
    current = rng.integers(2, size=size)
    while len(known) < evaluations:
        trial = current.copy()
        heuristics[rng.integers(len(heuristics))](trial)
        if price(current) >= price(trial):
            current = trial
    return price(current)


def ours(farm, design, evaluations, seed):
    result = heursmith.solve("wind-farm", farm, design, evaluations=evaluations, seed=seed)
    assert np.isclose(
        result.objective, exact_cost(farm, np.array(result.solution["turbines"])), 1e-6, 0
    )
    return result.objective


def scenario(options, plugin, name):
    return plugin.read((options.data / "wind-farm" / f"{name}.xml").read_text())


def summary(costs):
    spread = f" ± {1e6 * statistics.stdev(costs):.1f}" if len(costs) > 1 else ""
    return f"{1e6 * statistics.fmean(costs):.1f}{spread}"


def measure(options, plugin):
    """Five runs each, as in the paper, whose bits are the turbines themselves."""
    evaluations, gaps = round(EVALUATIONS * options.scale), []
    farms = {name: scenario(options, plugin, name) for name in FILES}
    farms |= {f"generated {size}": plugin.generate(size, size) for size in (300, 450, 600)}
    for name, farm in farms.items():
        cost = partial(plugin.cost_of_energy, farm)
        theirs = [sr_ie(cost, farm.cells, evaluations, seed) for seed in range(5)]
        own = [ours(farm, options.design, evaluations, seed) for seed in range(5)]
        gaps.append(gap(sum(own), sum(theirs)))
        print(f"  {name}: {summary(own)}, SR-IE {summary(theirs)}; {gaps[-1]:+.2f}%")
    verdict(f"below SR-IE on every scenario: mean {np.mean(gaps):+.2f}%", max(gaps) < 0)


def tpe(cost, size, evaluations, seed):
    """Optuna's default sampler, with a categorical parameter for each bit."""
    import optuna

    def objective(trial):
        return cost([trial.suggest_categorical(str(bit), (0, 1)) for bit in range(size)])

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(objective, n_trials=evaluations)


def evolution(cost, size, evaluations, seed, members=None):
    """SciPy's defaults have 15 members for each bit, so the budget ends in the first generation."""
    from scipy.optimize import differential_evolution

    init = np.random.default_rng(seed).random((members, size)) if members else "latinhypercube"
    differential_evolution(
        cost, [(0, 1)] * size, integrality=True, init=init, tol=0, polish=False, seed=seed
    )


def cma_es(cost, size, evaluations, seed):
    """With its own handling of integers, from the middle of the range."""
    import cma

    settings = {"bounds": [0, 1], "integer_variables": list(range(size)), "seed": seed + 1}
    settings |= {"tolfun": 0, "tolfunhist": 0, "verbose": -9}
    cma.fmin2(cost, np.full(size, 0.5), 0.3, settings)


PEERS = {
    "scipy": evolution,
    "scipy-20": partial(evolution, members=20),
    "scipy-50": partial(evolution, members=50),
    "cma": cma_es,
    "optuna": tpe,
}


class SpentError(Exception):
    """Ends a peer's run."""


def run_peer(peer, plugin, farm, evaluations, seed):
    """On the plugin's own bits. A repeat costs nothing, unless a peer has converged on repeats."""
    known, calls = {}, itertools.count()

    def cost(values):
        if len(known) == evaluations or next(calls) == 10 * evaluations:
            raise SpentError
        bits = np.rint(values).astype(int)
        if (key := bits.tobytes()) not in known:
            known[key] = plugin.cost_of_energy(farm, plugin.layout(farm, bits))
        return known[key]

    with contextlib.suppress(SpentError):
        peer(cost, len(farm.cells) + len(farm.cells) // 30, evaluations, seed)
    return min(known.values())


def peers(options, plugin):
    evaluations, seeds = options.evaluations, range(options.seeds)
    for name in options.files:
        farm = scenario(options, plugin, name)
        own = [ours(farm, options.design, evaluations, seed) for seed in seeds]
        print(f"{name}, {evaluations} evaluations: {summary(own)}")
        for peer in options.peers:
            theirs = [run_peer(PEERS[peer], plugin, farm, evaluations, seed) for seed in seeds]
            verdict(f"below {peer}: {summary(theirs)}", sum(own) < sum(theirs))


if __name__ == "__main__":
    defaults = {"files": FILES, "peers": list(PEERS), "evaluations": EVALUATIONS, "seeds": 3}
    peers(
        arguments(__doc__, design="default", **defaults),
        heursmith.load_plugin(EXAMPLES["wind-farm"]),
    )
