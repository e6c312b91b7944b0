"""Every method with every setting, and with each tool of a DEAP toolbox."""

import collections
import random

from deap import base, tools

import heursmith

DIGITS = "<s> ::= <d><d><d><d>\n<d> ::= 0..9"
METHODS = ("racing", "classic", "random", "formulas")
SEARCH = {
    "population": 12,
    "generations": 3,
    "max_depth": 17,
    "elites": 4,
    "brood": 8,
    "window": 4,
    "rungs": 0,
    "trials": 1,
    "max_terms": 45,
    "immigration": 0.15,
    "tournament": 2,
    "crossover_rate": 0.5,
    "codon_bits": 8,
    "wraps": 3,
    "bit_flip_rate": 0.05,
    "initialisation": "sensible",
}
calls = collections.Counter()


def counted(name, tool):
    def call(*arguments, **keywords):
        calls[name] += 1
        return tool(*arguments, **keywords)

    return call


def evaluate(genome):
    assert genome.text and len(genome.costs)
    return (genome.score,)


def new_toolbox():
    calls.clear()
    toolbox, logbook = base.Toolbox(), tools.Logbook()
    lengths = tools.Statistics(lambda genome: (len(genome.text), genome.fitness.values))
    lengths.register("longest", max)
    toolbox.register("codon", random.randrange, 256)
    toolbox.register("individual", counted("individual", tools.initRepeat), list, toolbox.codon, 30)
    toolbox.register("select", counted("select", tools.selTournament), tournsize=4)
    toolbox.register("mate", counted("mate", tools.cxTwoPoint))
    toolbox.register("mutate", counted("mutate", tools.mutUniformInt), low=0, up=255, indpb=0.2)
    toolbox.register("evaluate", counted("evaluate", evaluate))
    toolbox.register("statistics", lambda genomes: logbook.record(**lengths.compile(genomes)))
    return toolbox, logbook


for method in METHODS:
    best = heursmith.evolve(DIGITS, int, method=method, search=SEARCH, evaluations=200)
    assert int(best.text) == best.fitness == best.history.fitness.min()
    histories = []
    for _ in range(2):
        (toolbox, logbook), state = new_toolbox(), random.getstate()
        best = heursmith.evolve(DIGITS, int, method=method, search=SEARCH, toolbox=toolbox, seed=2)
        histories.append(best.history)
        assert random.getstate() == state and len(logbook) == 4
    assert histories[0].equals(histories[1])
    assert calls["individual"] and (method == "random" or len(calls) == 5), (method, calls)

# With no method named, the settings and the tools are those of whichever is the default.
toolbox, logbook = new_toolbox()
study = heursmith.design(
    "tsp",
    grammar="inputs/grammars/ranges.bnf",
    size=[10, 12],
    initial=["none"],
    baselines=["sge"],
    work=0.0002,
    runs=200,
    search=SEARCH | {"population": 6, "generations": 2},
    toolbox=toolbox,
    workers=1,
    out="with-deap",
)
assert study.finished and len(logbook)
assert calls["individual"] and calls["select"] and calls["mate"] + calls["mutate"], calls
assert study.settings["search"].keys() >= SEARCH.keys()
