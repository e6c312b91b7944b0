import random

import pytest
from deap import base, tools

import heursmith
from heursmith.generator.methods import METHODS

DIGITS = "<s> ::= <d><d><d><d><d><d>\n<d> ::= 0..9"


def digit_sum(text):
    return sum(map(int, text))


def evolved(toolbox, method="racing", evaluations=400, **more):
    grammar = heursmith.Grammar(DIGITS)
    return heursmith.evolve(
        grammar, digit_sum, method=method, evaluations=evaluations, toolbox=toolbox, **more
    )


def deap_operators():
    toolbox = base.Toolbox()
    toolbox.register("codon", random.randrange, 256)
    toolbox.register("individual", tools.initRepeat, list, toolbox.codon, 8)
    toolbox.register("select", tools.selTournament, tournsize=4)
    toolbox.register("mate", tools.cxTwoPoint)
    toolbox.register("mutate", tools.mutUniformInt, low=0, up=255, indpb=0.2)
    return toolbox


@pytest.mark.parametrize("method", ["niches", "racing", "classic", "formulas"])
def test_deaps_operators_search_and_repeat_by_the_seed(method):
    state, search = random.getstate(), {"population": 30}
    first, again = (evolved(deap_operators(), method, 1500, search=search) for _ in range(2))
    assert first.fitness <= 1
    assert first.history.equals(again.history)
    assert random.getstate() == state


@pytest.mark.parametrize("method", METHODS)
def test_statistics_see_each_generation_with_its_fitness(method):
    logbook, toolbox = tools.Logbook(), base.Toolbox()
    statistics = tools.Statistics(lambda genome: (genome.fitness.values, digit_sum(genome.text)))
    statistics.register("best", min)
    toolbox.register("statistics", lambda genomes: logbook.record(**statistics.compile(genomes)))
    found = evolved(toolbox, method, search={"generations": 3, "population": 20})
    assert len(logbook) == 4
    assert logbook[-1]["best"] == ((found.fitness,), found.fitness)


@pytest.mark.parametrize("method", METHODS)
def test_a_hall_of_fame_keeps_the_best_of_all_generations(method):
    fame, toolbox = tools.HallOfFame(3), base.Toolbox()
    toolbox.register("statistics", fame.update)
    found = evolved(toolbox, method, 10_000, search={"generations": 8, "population": 20})
    assert digit_sum(fame[0].text) == found.fitness
    assert [genome.fitness.values[0] for genome in fame] == [digit_sum(g.text) for g in fame]
    assert digit_sum(fame[2].text) < found.history.fitness[:20].min()


@pytest.mark.parametrize("method", ["niches", "racing", "classic", "formulas"])
@pytest.mark.parametrize("select", [tools.selRoulette, tools.selStochasticUniversalSampling])
def test_selection_in_proportion_favours_the_better(method, select):
    toolbox = base.Toolbox()
    toolbox.register("select", select)
    history = evolved(toolbox, method, 600, search={"population": 20}).history.fitness
    assert history[-100:].mean() < 0.7 * history[:20].mean()


def test_a_mutation_of_ones_own_acts_on_the_codons():
    def zero_the_first(genome):
        genome[0] = 0
        return (genome,)

    toolbox = base.Toolbox()
    toolbox.register("mutate", zero_the_first)
    search = {"population": 10, "crossover_rate": 0, "immigration": 0}
    texts = evolved(toolbox, search=search).history.text
    assert {text[0] for text in texts[10:]} == {"0"}
    assert {text[1:] for text in texts[10:]} <= {text[1:] for text in texts[:10]}


def test_an_evaluation_of_ones_own_decides_who_breeds():
    chosen, toolbox = [], base.Toolbox()
    toolbox.register("evaluate", lambda genome: (-genome.score,))
    toolbox.register("statistics", lambda genomes: chosen.append([g.score for g in genomes]))
    evolved(toolbox, search={"generations": 2})
    assert all(scores == sorted(scores, reverse=True) and scores[0] > 0 for scores in chosen)


def test_a_wrong_toolbox_is_named():
    with pytest.raises(heursmith.InputError, match=r"deap\.base\.Toolbox"):
        evolved({"mate": tools.cxTwoPoint})
    toolbox = base.Toolbox()
    toolbox.register("mutation", tools.mutFlipBit)
    with pytest.raises(heursmith.InputError, match="mutate"):
        evolved(toolbox)
