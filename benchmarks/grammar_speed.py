"""How long checking a shipped grammar takes, and mapping beside GRAPE's."""

import random
import tempfile
import timeit
from pathlib import Path

import grape
from common import HEURSMITH, measured, verdict

import heursmith
from heursmith.problems.problem import PROBLEMS

GRAMMAR = """
<e> ::= add(<e>, <e>) | sub(<e>, <e>) | mul(<e>, <e>) | sin(<e>) | sqrt(<e>) | <v> | <v> | <c> | <c>
<v> ::= x[0] | x[1] | x[2]
<c> ::= <d>.<d><d>
<d> ::= 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9
"""


def main():
    for name in PROBLEMS:
        seconds = min(
            measured([*HEURSMITH, "grammar", "check", name, "--problem", name])[1] for _ in range(3)
        )
        verdict(f"checking {name} takes {seconds:.2f} s (target 2)", seconds < 2)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "arithmetic.bnf")
        path.write_text(GRAMMAR)
        ours, theirs = heursmith.Grammar(path, dialect="grape"), grape.Grammar(str(path))
    rng = random.Random(0)
    genomes = [[rng.randrange(256) for _ in range(100)] for _ in range(5000)]
    mappers = (ours.map, lambda genome: grape.mapper_eager(genome, theirs, 100))
    fast, slow = (min(timeit.repeat(lambda m=m: list(map(m, genomes)), number=1)) for m in mappers)
    verdict(
        f"{len(genomes) / fast:,.0f} genomes a second, {slow / fast:.1f} times GRAPE's (target 3)",
        slow / fast >= 3,
    )


if __name__ == "__main__":
    main()
