"""What an objective in plain Python costs besides itself, and what further workers gain."""

import time

import numpy as np
from common import verdict

import heursmith
from heursmith.plugin import decision, problem

SIZE, EVALUATIONS = 50, 20_000
ENCODINGS = {
    "order": {"size": SIZE},
    "bits": {"size": SIZE, "encoding": "bits"},
    "lists": {"size": SIZE, "encoding": "lists", "lists": 5},
    "amounts": {"size": 20, "encoding": "amounts", "bounds": (0, 1)},
    "two decisions": {
        "decisions": {"a": decision("order", size=SIZE), "b": decision("bits", size=SIZE)}
    },
}


def digest(_, solution):
    parts = solution if isinstance(solution, list | tuple) else [solution]
    return hash(tuple(part.tobytes() for part in parts)) % 1000


def overhead():
    """The objective is so quick that all the time is counted as ours."""
    for name, keywords in ENCODINGS.items():
        declared = problem("quick", python=True, **keywords)(digest)
        design = "ils(afresh)" if name != "amounts" else "cma"
        heursmith.solve(declared, None, design, evaluations=10)
        result = heursmith.solve(declared, None, design, evaluations=EVALUATIONS)
        each = 1e6 * result.seconds / result.evaluations
        verdict(f"{name}: {each:.1f} µs an evaluation (target 20)", each < 20)


def workers(seconds=0.01, evaluations=400):
    @problem("slow", python=True, encoding="amounts", size=10, bounds=(0, 1))
    def slow(_, amounts):
        end = time.thread_time() + seconds
        while time.thread_time() < end:
            pass
        return np.square(amounts - 0.3).sum()

    for design in ("cma", "de(population=20)", "annealing(step, accept=better_or_equal)"):
        heursmith.solve(slow, None, design, evaluations=1)
        one, two = (
            heursmith.solve(slow, None, design, evaluations=evaluations, workers=count)
            for count in (1, 2)
        )
        gain = f"{design}: two workers are {one.seconds / two.seconds:.2f} times as fast"
        verdict(f"{gain}, with the same result", one.solution == two.solution)


if __name__ == "__main__":
    overhead()
    workers()
