"""Annealing through a plugin's delta, beside a hand-written numba loop; and a first compile.

Both anneal the same instance through the same absolute temperatures, for as many proposals.
"""

import math
import os
import tempfile
import time

import numpy as np
from common import EXAMPLES, HEURSMITH, arguments, measured, verdict
from numba import njit

import heursmith

FILES = {
    "qap": "sko90.dat",
    "max-cut": "G23.txt",
    "assignment": "d10200.txt",
    "cvrp": "X-n251-k28.vrp",
    "orienteering": "p4.2.n.txt",
}
# The temperature is lowered after so many proposals.
PLATEAU = 1000


@njit(inline="always")
def xorshift(state):
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    return state ^ (state << np.uint64(17))


@njit(inline="always")
def accepts(rise, temperature, state):
    if rise <= 0:
        return True
    chance = np.int64(state & np.uint64(0xFFFFFF)) * 2.0**-24
    return rise < 16 * temperature and chance < math.exp(-rise / temperature)


@njit
def anneal_qap(flows, apart, hot, cold, proposals):
    """With the example's state and delta for a symmetric instance: faster than the textbook's."""
    size, state, cost = len(flows), np.uint64(88172645463325252), 0
    for plateau in range(proposals // PLATEAU):
        temperature = hot * (cold / hot) ** (plateau * PLATEAU / proposals)
        for _ in range(PLATEAU):
            state = xorshift(state)
            i = np.int64(state >> np.uint64(44)) * size >> 20
            j = np.int64(state >> np.uint64(24) & np.uint64(0xFFFFF)) * (size - 1) >> 20
            j += j >= i
            mutual = flows[i, i] + flows[j, j] - flows[i, j] - flows[j, i]
            rise = mutual * (apart[i, i] + apart[j, j] - apart[i, j] - apart[j, i]) // 2
            for k in range(size):
                rise += (flows[i, k] - flows[j, k]) * (apart[j, k] - apart[i, k])
            if accepts(rise, temperature, state):
                cost += rise
                for k in range(size):
                    apart[i, k], apart[j, k] = apart[j, k], apart[i, k]
                for k in range(size):
                    apart[k, i], apart[k, j] = apart[k, j], apart[k, i]
    return cost


@njit
def anneal_cut(starts, ends, weights, sides, gains, hot, cold, proposals):
    state, cut = np.uint64(88172645463325252), 0
    for plateau in range(proposals // PLATEAU):
        temperature = hot * (cold / hot) ** (plateau * PLATEAU / proposals)
        for _ in range(PLATEAU):
            state = xorshift(state)
            node = np.int64(state >> np.uint64(32)) * len(sides) >> 32
            if accepts(-gains[node], temperature, state):
                cut, gains[node] = cut + gains[node], -gains[node]
                for edge in range(starts[node], starts[node + 1]):
                    gains[ends[edge]] += weights[edge] * (4 * (sides[node] ^ sides[ends[edge]]) - 2)
                sides[node] ^= 1
    return cut


def hand_written(problem, plugin, data):
    """A function of two temperatures and a number of proposals."""
    rng = np.random.default_rng(0)
    if problem == "qap":
        [flows], [apart] = plugin.facility_tables(data, rng.permutation(len(data.flows)))
        return lambda *schedule: anneal_qap(flows, apart.copy(), *schedule)
    sides = rng.integers(0, 2, len(data.starts) - 1, np.int32)
    gains = plugin.flip_gains(data, sides)
    return lambda *schedule: anneal_cut(*data, sides.copy(), gains.copy(), *schedule)


def compare(options, problem, move, hot, cold, proposals):
    plugin = heursmith.load_plugin(EXAMPLES[problem])
    instance = heursmith.read(problem, options.data / problem / FILES[problem])
    data = (plugin.Plant if problem == "qap" else plugin.Graph)(**instance.fields)
    design = (
        f"annealing({move}, accept=metropolis(temperature=geometric({hot}, {cold}), absolute=true))"
    )
    loop, ours, theirs = hand_written(problem, plugin, data), [], []
    loop(hot, cold, PLATEAU)
    for _ in range(3):
        began = time.perf_counter()
        loop(hot, cold, proposals)
        theirs.append(proposals / (time.perf_counter() - began))
        ours.append(
            proposals / heursmith.solve(problem, instance, design, iterations=proposals).seconds
        )
    ours, theirs = np.median(ours) / 1e6, np.median(theirs) / 1e6
    verdict(
        f"{problem}: {ours:.1f} million moves a second, by hand {theirs:.1f}", ours >= theirs / 2
    )


def first_compile(options, problem):
    with tempfile.TemporaryDirectory() as cache:
        command = [*HEURSMITH, "solve", problem, options.data / problem / FILES[problem]]
        command += ["--plugin", EXAMPLES[problem], "--work", 0.001, "--json"]
        _, seconds, _ = measured(command, check=False, env=os.environ | {"HEURSMITH_CACHE": cache})
    verdict(f"{problem}: a first solve with an empty cache takes {seconds:.0f} s", seconds < 60)


def work_clock(options):
    ratios = {}
    for problem, file in FILES.items():
        heursmith.load_plugin(EXAMPLES[problem])
        for design in ("generic", "default"):
            result = heursmith.solve(problem, options.data / problem / file, design, work=1)
            ratios[f"{problem} {design}"] = result.seconds / result.work
    print(", ".join(f"{name} {ratio:.2f}" for name, ratio in ratios.items()))
    spread = max(ratios.values()) / min(ratios.values())
    verdict(f"seconds for a unit of work spread by a factor of {spread:.2f}", spread <= 3)


if __name__ == "__main__":
    options = arguments(__doc__, parts=["moves", "clock", "compile"])
    if "moves" in options.parts:
        compare(options, "qap", "swap", 150.0, 5.0, 10_000_000)
        compare(options, "max-cut", "flip", 2.0, 0.2, 100_000_000)
    if "clock" in options.parts:
        work_clock(options)
    for problem in FILES if "compile" in options.parts else ():
        first_compile(options, problem)
