"""Seconds per unit of work, for designs that each lean on one component, at several sizes."""

import argparse
import functools

from common import EXAMPLES, verdict

import heursmith
from heursmith.grammars.shipped import named_designs

ONLY_STARTS = "ea(start={}, population=2, restart=1)"
MUTATING = "ea(mutation={}, mutation_rate=1)"
CONTROLS = [
    "feedback=genotype, effect=current_median, select=softmax",
    "effect=ancestor_median, quality=utility, select=ucb, per_work=true",
    "effect=ancestor_best, quality=average, select=pursuit",
]
SHOP_DESIGNS = [
    *map(
        ONLY_STARTS.format,
        ("random", "cbfs", "consensus", "dispatch", "dispatch(rule=formula(time - wait), delay=1)"),
    ),
    *map(MUTATING.format, ("shift", "reassign", "on_keys(reset)")),
    *(f"ea(crossover={name}, population=20, restart=3)" for name in ("pox", "ppx", "relink")),
    "ea(population=10, mutation=shift, mutation_rate=1, replacement=diverse)",
    *(
        f"tabu({move}, start=cbfs)"
        for move in ("n5", "n7", "reorder", "union([n5, reinsert(thrift=1)])")
    ),
    *(f"lns({ruin}, best_place, start=cbfs)" for ruin in ("random", "window")),
    "ils(random_moves(n5), start=cbfs)",
]
# Besides the named designs. Sizes count cities or jobs.
CASES = {
    "tsp": (
        (100, 1000, 10_000),
        [
            *map(ONLY_STARTS.format, ("random", "nearest_neighbour", "greedy", "convex_hull")),
            ONLY_STARTS.format("priority(distance - 0.3 * onward + sqrt(crowd))"),
            *map(
                MUTATING.format, ("two_opt", "sublist", "shift", "swap", "perturb(double_bridge)")
            ),
            *(f"ea(crossover={name}, parents=tournament(size=1))" for name in ("ox", "pmx", "cx")),
            *(MUTATING.format(f"adaptive([swap, shift], {control})") for control in CONTROLS),
            "ea(mutation=swap, replacement=steady_state, mutation_rate=genotype_diversity)",
            "ea(mutation=swap, islands=ring(interval=1), mutation_rate=phenotype_diversity)",
            *(
                f"annealing({move}, start=greedy)"
                for move in ("two_opt", "or_opt", "swap", "insert", "reverse")
            ),
            *(
                f"annealing(two_opt, start=greedy, accept={rule})"
                for rule in ("always", "threshold", "record_to_record", "late_acceptance")
            ),
            (
                "annealing(two_opt, accept=threshold(margin=formula(exp(-progress) *"
                " diversity / log(size))))"
            ),
            "tabu(or_opt, sample=50, start=greedy)",
            "ils(double_bridge, start=greedy)",
            "ils(double_bridge, start=greedy, improve=local_search(two_opt))",
            "ils(random_moves(or_opt), start=greedy, improve=local_search(or_opt))",
            "ils(double_bridge, start=greedy, improve=local_search(lin_kernighan(depth=30)))",
            "lns(random, cheapest, start=greedy)",
            "lns(slice, best_position, strength=2, start=greedy)",
            "brkga(population=50)",
            "brkga(crossover=blend, mutation=gaussian(strength=50), mutation_rate=1)",
            "de(population=20, crossover=exponential, donor=best_1)",
            "mmas(population=10, flight=levy)",
            "ea(start=greedy(noise=1), population=10, crossover=eax, parents=ring, restart=5)",
        ],
    ),
    "jobshop": ((10, 30, 500), SHOP_DESIGNS),
    "flexible-jobshop": ((10, 50, 1000), SHOP_DESIGNS),
    "print-shop": ((10, 50, 1000), SHOP_DESIGNS),
    "tmdsp": (
        (50, 500, 3000),
        [
            *map(
                ONLY_STARTS.format,
                (
                    "random",
                    "priority(length)",
                    "priority(price, steps=1000000, share=0.9)",
                    "priority(price, steps=1, smoothing=1000000, share=0.9)",
                ),
            ),
            "annealing(insert)",
            *(
                f"ils({kick}, start=priority(completion, steps=20))"
                for kick in (
                    "eject",
                    "eject(depth=20, choices=30)",
                    "negotiate",
                    "negotiate(calm=0.95)",
                )
            ),
            *(
                f"lns({ruin}, cheapest, start=priority(completion, steps={steps}))"
                for ruin in ("random", "periods")
                for steps in (0, 20)
            ),
        ],
    ),
    "flowshop": (
        (20, 100, 500),
        [
            "annealing(insert)",
            "annealing(swap)",
            "ils(mutate(swap), improve=local_search(reinsert))",
        ],
    ),
    "flowshop:completion": ((20, 100, 500), ["annealing(insert)"]),
    "common-server": (
        (20, 100, 1000),
        [f"annealing({move})" for move in ("exchange", "transfer(balance=0.5)", "swap_tails")],
    ),
    "blocking-jobshop": (
        (10, 30, 100),
        [
            *(f"annealing({move})" for move in ("api", "tardy_job", "insert")),
            "lns(random, reinsert_jobs, strength=2, start=by_date)",
        ],
    ),
}
# The plugins are priced by counting steps. Each has its designs on three sizes.
PLUGIN_SIZES = {
    "knapsack": (100, 250, 500),
    "colouring": (100, 250, 500),
    "rostering": (10, 30, 60),
    "project": (30, 60, 120),
    "vrptw": (100, 400, 1000),
}
CHAINS = "annealing(chain)"
PLUGIN_DESIGNS = {
    "knapsack": [CHAINS, "tabu(flip)", "lns(conflicts(flip), best_move(flip))"],
    "colouring": [CHAINS, "tabu(in_conflict(reassign), tenure=by_conflicts)"],
    "rostering": [CHAINS, "annealing(reassign)", "annealing(exchange_runs)", "ea(mutation=reset)"],
    "project": ["annealing(insert)"],
    "vrptw": ["ils(rebuild(near, cheapest(random)), improve=local_search(relocate))"],
}
CASES |= {name: (sizes, ["generic", *PLUGIN_DESIGNS[name]]) for name, sizes in PLUGIN_SIZES.items()}


@functools.cache
def instance_of(problem, size):
    return heursmith.generate(problem, size=size)


def seconds_per_work(problem, design, size, work):
    """The tables that runs share are really built. A large instance gets more work, or there would
    be time for nothing else."""
    instance = instance_of(problem, size)
    instance.derived.clear()
    instance = heursmith.read(problem, instance)
    work *= max(1, instance.size / 2000)
    result = heursmith.solve(problem, instance, design, work=work)
    # A search that ends by itself this soon is all set-up in Python, which has no price.
    return result.seconds / result.work if result.work > work / 4 else None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=list(CASES))
    parser.add_argument("--work", type=float, default=0.04)
    parser.add_argument("--repeats", type=int, default=6)
    options = parser.parse_args()
    for problem in options.problems:
        sizes, designs = CASES[problem]
        if problem in PLUGIN_SIZES:
            heursmith.load_plugin(EXAMPLES[problem])
        named = ["default"] if problem in PLUGIN_SIZES else named_designs(problem)
        ratios = {(design, size): [] for design in [*named, *designs] for size in sizes}
        # Repeats are spread over the whole run, and the least counts: a busy machine only adds
        # time.
        for _ in range(options.repeats):
            for (design, size), values in ratios.items():
                values += filter(None, [seconds_per_work(problem, design, size, options.work)])
        least = {case: min(values) for case, values in ratios.items() if values}
        print(*(f"{size:6}" for size in sizes), problem)
        for design in dict.fromkeys(design for design, _ in least):
            cells = (least.get((design, size)) for size in sizes)
            print(*(f"{cell:6.2f}" if cell else "     -" for cell in cells), design)
        low, high = min(least.values()), max(least.values())
        claim = (
            f"{problem}: {low:.2f} to {high:.2f} s per unit, a factor of"
            f" {high / low:.2f} (target 2)"
        )
        verdict(claim, high / low <= 2)


if __name__ == "__main__":
    main()
