"""The speed of the evaluator: `sge` against the same EA on DEAP, and the price of control."""

import random
import statistics
import time

import numpy as np
from common import arguments, verdict
from deap import algorithms, base, tools

import heursmith

GENERATIONS = 1000
CONTROL = "feedback={}, effect={}, quality=learned, select=proportional(floor=0.1)"
# sge's rates, with the selectors of alg2 in place of its fixed operators.
ADAPTIVE_SGE = f"""ea(start=nearest_neighbour, crossover_rate=0.6, mutation_rate=0.1,
    crossover=adaptive([ox, pmx, cx], {CONTROL.format("genotype", "current_median")}),
    mutation=adaptive([two_opt, sublist, shift], {CONTROL.format("phenotype", "ancestor")}))"""


class Length(base.Fitness):
    weights = (-1.0,)


class Individual(list):
    def __init__(self, cities):
        super().__init__(cities)
        self.fitness = Length()


def deap_seconds(points, seed):
    random.seed(seed)
    table = np.floor(np.linalg.norm(points[:, None] - points, axis=2) + 0.5).astype(int).tolist()

    def nearest_neighbour():
        tour = [random.randrange(len(table))]
        left = set(range(len(table))) - set(tour)
        while left:
            tour.append(min(left, key=table[tour[-1]].__getitem__))
            left.remove(tour[-1])
        return Individual(tour)

    def shift(tour):
        tour.insert(random.randrange(len(tour)), tour.pop(random.randrange(len(tour))))
        return (tour,)

    def select(members, count):
        return tools.selBest(members, 1) + tools.selTournament(members, count - 1, 2)

    def length(tour):
        return (sum(table[tour[i - 1]][tour[i]] for i in range(len(tour))),)

    toolbox = base.Toolbox()
    toolbox.mate, toolbox.mutate, toolbox.select = tools.cxOrdered, shift, select
    toolbox.evaluate = length
    began = time.perf_counter()
    members = [nearest_neighbour() for _ in range(100)]
    algorithms.eaSimple(members, toolbox, cxpb=0.6, mutpb=0.1, ngen=GENERATIONS, verbose=False)
    return time.perf_counter() - began


def main():
    options = arguments(__doc__, rounds=3)
    instance = heursmith.read("tsp", options.data / "tsp" / "eil76.tsp")
    designs = {"sge": "sge", "sge, adaptive": ADAPTIVE_SGE, "alg2": "alg2"}
    seconds = {name: [] for name in ["DEAP", *designs]}
    for turn in range(options.rounds):
        seconds["DEAP"].append(deap_seconds(instance.data, turn))
        for seed in range(30 * turn, 30 * turn + 30):
            for name, design in designs.items():
                result = heursmith.solve("tsp", instance, design, iterations=GENERATIONS, seed=seed)
                seconds[name].append(result.seconds)
    median = {name: statistics.median(values) for name, values in seconds.items()}
    for name, value in median.items():
        print(f"{name:14} {1000 * value:9.1f} ms")
    factor = median["DEAP"] / median["sge"]
    verdict(f"sge is {factor:.0f} times as fast as DEAP (target 200)", factor >= 200)
    for name in ("sge, adaptive", "alg2"):
        ratio = median[name] / median["sge"]
        verdict(f"{name} takes {ratio:.2f} times as long as sge (target 2)", ratio <= 2)


if __name__ == "__main__":
    main()
