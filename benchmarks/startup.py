"""How long lowering a design takes, and how long `solve` takes to start searching."""

import json
import os
import statistics
import tempfile
import timeit

from common import HEURSMITH, arguments, measured, verdict

from heursmith.evaluators.language.checker import check_design
from heursmith.grammars.shipped import named_designs
from heursmith.plugins.table import find_problem


def lowering_milliseconds(problem, text):
    def lower():
        check_design(text, problem).branches()[-1].lower()

    lower()
    return 1000 * statistics.median(timeit.repeat(lower, number=1, repeat=200))


def seconds_around_search(command, cache):
    """All of the process but its search: an upper bound on the wait before it."""
    output, seconds, _ = measured(command, env=os.environ | {"HEURSMITH_CACHE": cache})
    return seconds - json.loads(output)["seconds"]


def main():
    options = arguments(__doc__, problem="tsp", instance="eil76.tsp", designs=["default", "alg2"])
    problem, files = find_problem(options.problem), named_designs(options.problem)
    for name in options.designs:
        lowering = lowering_milliseconds(problem, files[name].read_text())
        verdict(
            f"{name}: parsed, checked and lowered in {lowering:.2f} ms (target 2)", lowering < 2
        )
        command = [
            *HEURSMITH,
            "solve",
            problem.name,
            options.data / problem.name / options.instance,
        ]
        command += ["--design", name, "--work", "0.01", "--json"]
        with tempfile.TemporaryDirectory() as cache:
            cold = seconds_around_search(command, cache)
            warm = statistics.median(seconds_around_search(command, cache) for _ in range(3))
        verdict(f"{name}: cold start {cold:.1f} s (target 60)", cold <= 60)
        verdict(f"{name}: warm start {warm:.2f} s (target 2.5)", warm <= 2.5)


if __name__ == "__main__":
    main()
