"""What a study itself costs for each run of a user's function, early and late.

The function takes no time, so the CPU time between its calls is all ours: the search, the store and
the dispatch. Start-up and the report are left out.
"""

import argparse
import random
import tempfile
import time
from pathlib import Path

from common import verdict

import heursmith

NUMBERS, WORDS = 10, 5
GRAMMAR = "<design> ::= " + "0..1000 " * NUMBERS + "<word> " * WORDS + "\n<word> ::= a | b | c\n"
MOST_MILLISECONDS = 5
CALLS = []


def trivial(design, instance, seed):
    CALLS.append(time.process_time())
    words = design.split()
    loss = sum((int(word) / 1000 - 0.3) ** 2 for word in words[:NUMBERS]) + words.count("a")
    return instance * (1 + loss) * random.Random(f"{design} {seed}").lognormvariate(0, 0.1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100_000)
    parser.add_argument("--method", default="bayesian")
    options = vars(parser.parse_args())
    with tempfile.TemporaryDirectory() as folder:
        (grammar := Path(folder, "space.bnf")).write_text(GRAMMAR)
        train, out = list(range(1, 31)), Path(folder, "study")
        heursmith.design(
            function=trivial, grammar=grammar, train=train, workers=1, out=out, **options
        )
    ends = [end for end in (300, 1000, 3000, 10_000, 30_000) if end < len(CALLS)] + [len(CALLS)]
    for first, last in zip([1, *ends], ends, strict=False):
        cost = 1000 * (CALLS[last - 1] - CALLS[first - 1]) / (last - first)
        verdict(f"runs {first:,} to {last:,}: {cost:.2f} ms each", cost < MOST_MILLISECONDS)


if __name__ == "__main__":
    main()
