"""What a plain study gains on a family that the defaults were not made for.

The job shops are like those of Demirkol, Mehta and Uzsoy (1998): each job visits one half of the
machines and then the other. On generated ones that no study saw, each winner meets the
hand-written designs, which are given the winner's own start.
"""

import argparse
from pathlib import Path

import numpy as np

import heursmith
from heursmith.evaluators.language.places import replaced
from heursmith.evaluators.language.sources import load_design
from heursmith.plugins.table import find_problem
from heursmith.studies.time_factor import factor_note, measure_time_factor

SHAPES = ((20, 15), (20, 20), (30, 15), (30, 20))
RIVALS = ("memetic", "tabu", "ils", "annealing")
WORK = 0.1


def two_stage_shop(seed):
    jobs, machines = SHAPES[seed % len(SHAPES)]
    return heursmith.generate("jobshop", kind="two-stage", size=jobs, machines=machines, seed=seed)


def study_winner(folder, seed):
    if not (folder / "best.design").exists():
        train = [two_stage_shop(1000 + index) for index in range(48)]
        settings = {"work": WORK, "runs": 6000, "seed": seed}
        # The champions were trained on this family too.
        heursmith.design("jobshop", train=train, initial=["memetic"], out=folder, **settings)
    return folder / "best.design"


def judge(file, shops):
    def makespans(design, share=1):
        solved = (heursmith.solve("jobshop", s, design.text, work=share * WORK) for s in shops)
        return dict(enumerate(result.objective for result in solved))

    problem = find_problem("jobshop")
    winner = load_design(problem, file)
    rivals = {
        name: replaced(load_design(problem, name), ("start",), winner.values["start"])
        for name in RIVALS
    }
    own, level = makespans(winner), {name: makespans(rival) for name, rival in rivals.items()}
    behind = {name: np.mean([100 * (c[t] / own[t] - 1) for t in own]) for name, c in level.items()}
    best = min(behind, key=behind.get)
    found = measure_time_factor(own, level[best], lambda s: makespans(rivals[best], s), len(shops))
    figures = ", ".join(f"{name} {percent:+.2f}%" for name, percent in behind.items())
    print(f"{file}: {figures}.{factor_note(best, found)}", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("winners", nargs="*", type=Path, help="design files; else, studies are run")
    parser.add_argument("--out", type=Path, default=Path("two-stage"), help="gets the studies")
    parser.add_argument("--shops", type=int, default=24)
    options = parser.parse_args()
    shops = [two_stage_shop(9000 + index) for index in range(options.shops)]
    for file in options.winners or (study_winner(options.out / str(s), s) for s in range(3)):
        judge(file, shops)


if __name__ == "__main__":
    main()
