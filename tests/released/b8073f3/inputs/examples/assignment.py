"""Generalised assignment: give each job to an agent, at least cost and within their capacities.

heursmith solve assignment d10200.txt --plugin examples/assignment.py --time 10
"""

from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, IntTable, problem


class Office(NamedTuple):
    # By agent and job.
    costs: IntTable
    amounts: IntTable
    capacities: Ints


def read(text):
    """OR-Library: the numbers of agents and jobs, the costs, the amounts, and the capacities."""
    agents, jobs, *numbers = map(int, text.split())
    costs, amounts = np.reshape(numbers[:-agents], (2, agents, jobs))
    return Office(costs, amounts, numbers[-agents:])


def generate(jobs, seed):
    """The types C, D and E of Chu and Beasley and of Laguna et al., in turn."""
    rng = np.random.default_rng(seed)
    shape = (min(rng.choice([5, 10, 20]), 1 + jobs // 5), jobs)
    if seed % 3 == 0:
        amounts, costs = rng.integers(5, 26, shape), rng.integers(10, 51, shape)
    elif seed % 3 == 1:
        amounts = rng.integers(1, 101, shape)
        costs = 111 - amounts + rng.integers(-10, 11, shape)
    else:
        amounts = (1 - 10 * np.log(1 - rng.random(shape))).astype(int)
        costs = (1000 / amounts - 10 * rng.random(shape)).astype(int)
    # A few agents have little to choose from, and need more room.
    tightness = 0.8 if shape[0] >= 5 else 1.5
    return Office(costs, amounts, (tightness * amounts.sum(axis=1) / shape[0]).astype(int))


@problem(
    "assignment",
    data=Office,
    size=lambda office: office.costs.shape[1],
    encoding="choices",
    choices=lambda office: len(office.capacities),
    constrained=True,
    read=read,
    generate=generate,
    usual_size=200,
)
def cost(office, agents):
    total = 0
    for job, agent in enumerate(agents):
        total += office.costs[agent, job]
    return total, np.maximum(overloads(office, agents), 0).sum()


@cost.state
def overloads(office, agents):
    """Each agent's load less its capacity."""
    over = -office.capacities.astype(np.int64)
    for job, agent in enumerate(agents):
        over[agent] += office.amounts[agent, job]
    return over


def rise(overload, amount):
    return max(0, overload + amount) - max(0, overload)


@cost.delta("reassign")
def reassign_cost(office, agents, over, job, new):
    old, amounts = agents[job], office.amounts
    excess = rise(over[old], -amounts[old, job]) + rise(over[new], amounts[new, job])
    return office.costs[new, job] - office.costs[old, job], excess


@cost.update("reassign")
def reassign_loads(office, agents, over, job, new):
    over[agents[job]] -= office.amounts[agents[job], job]
    over[new] += office.amounts[new, job]


@cost.delta("swap")
def swap_cost(office, agents, over, i, j):
    a, b, costs, amounts = agents[i], agents[j], office.costs, office.amounts
    excess = rise(over[a], amounts[a, j] - amounts[a, i])
    excess += rise(over[b], amounts[b, i] - amounts[b, j])
    return costs[a, j] + costs[b, i] - costs[a, i] - costs[b, j], excess


# As in release b8073f3. Files of equal text are one plugin, and this line keeps it apart.
