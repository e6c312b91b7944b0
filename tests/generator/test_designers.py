import math
import random
from collections import Counter

import pytest
from support import FunctionEvaluator

from heursmith.generator.final_race import final_race
from heursmith.generator.methods import METHODS
from heursmith.generator.race import Candidate, race, ranked
from heursmith.generator.reverse import replay
from heursmith.grammars.loader import load_grammar

DIGITS = load_grammar("<s> ::= <d><d><d><d><d><d>\n<d> ::= 0..9")


def digit_sum(text, trial):
    return 100 + sum(map(int, text))


def noisy(text, trial):
    """Trials differ a hundredfold in scale, and the noise is as large as the smallest gain."""
    return (digit_sum(text, trial) + random.Random(f"{text} {trial}").gauss(0, 1)) * 10 ** (
        trial % 3
    )


def evolution(name, grammar, evaluator, seed=0, seeds=(), toolbox=None, **settings):
    method = METHODS[name]
    return method.evolution(grammar, evaluator, method.settings(settings), seed, seeds, toolbox)


def search(method, cost, grammar=DIGITS, runs=math.inf, seed=0, seeds=(), **settings):
    evaluator = FunctionEvaluator(cost, runs)
    leaders = evolution(method, grammar, evaluator, seed, seeds, **settings).run()
    return [leader.key for leader in leaders], evaluator


@pytest.mark.parametrize("initialisation", ["random", "sensible"])
def test_classic_finds_one_text_in_a_million(initialisation):
    leaders, _ = search(
        "classic", digit_sum, generations=50, trials=1, initialisation=initialisation
    )
    assert leaders[0] == "000000"


@pytest.mark.parametrize("name", ["niches", "racing"])
def test_a_race_beats_random_search_under_noise(name):
    racing, sampling = (search(method, noisy, runs=3000)[0][0] for method in (name, "random"))
    assert digit_sum(racing, 0) <= 101 < digit_sum(sampling, 0)


@pytest.mark.parametrize("method", METHODS)
def test_no_run_is_repeated_and_parents_come_first(method):
    _, evaluator = search(method, noisy, runs=800)
    assert len(set(evaluator.log)) == 800
    order = list(evaluator.births)
    for text, (_, parents) in evaluator.births.items():
        assert all(order.index(parent) < order.index(text) for parent in parents)


@pytest.mark.parametrize("method", METHODS)
def test_a_grammar_with_few_texts_ends_without_a_budget(method):
    assert search(method, digit_sum, load_grammar("<s> ::= 3 | 1 | 2"))[0][0] == "1"


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_repeats_and_the_global_generator_is_left_alone(method):
    state = random.getstate()
    first, again, other = (search(method, noisy, runs=600, seed=s)[1].log for s in (1, 1, 2))
    assert first == again != other
    assert random.getstate() == state


@pytest.mark.parametrize("method", METHODS)
def test_a_seeded_text_takes_part(method):
    best = replay(DIGITS.start, iter([0] * 13))
    assert search(method, digit_sum, runs=20, seeds=[best])[0][0] == "000000"


def candidates(*texts):
    return [Candidate(text, None) for text in texts]


def test_losers_leave_early_and_failures_leave_at_once():
    evaluator = FunctionEvaluator(
        lambda text, trial: math.inf if text == "0" else noisy(text, trial)
    )
    result = race(evaluator, candidates("3", "4", "5"), candidates("1", "99", "0"), range(16), 3)
    runs = Counter(text for text, _ in evaluator.log)
    assert [candidate.key for candidate in result] == ["1", "3", "4"]
    assert (runs["1"], runs["99"], runs["0"]) == (16, 1, 1)


def test_a_large_instance_does_not_outweigh_the_others():
    a, b = candidates("a", "b")
    a.costs, b.costs = {0: 10, 1: 10, 2: 10_100}, {0: 11, 1: 11, 2: 10_000}
    assert ranked([b, a]) == [a, b]


def test_the_final_race_keeps_its_budget_and_prefers_the_simpler_of_tied_designs():
    evaluator = FunctionEvaluator(digit_sum)
    assert final_race(evaluator, candidates("0001", "1", "01", "7"), 50).key == "1"
    assert 40 < len(evaluator.log) <= 50
    assert final_race(FunctionEvaluator(noisy), candidates("3", "0000"), 100).key == "0000"


def test_of_texts_that_behave_alike_only_the_shortest_goes_on():
    evaluator = FunctionEvaluator(lambda text, trial: noisy(text.strip("0"), trial))
    result = race(evaluator, candidates("10", "9"), candidates("100", "1"), range(16), 3)
    assert [candidate.key for candidate in result] == ["1", "9"]
    assert Counter(text for text, _ in evaluator.log)["100"] == 4


def test_the_leader_meets_itself_without_each_large_part():
    grammar = load_grammar("<s> ::= <w> | <w>,<s>\n<w> ::= one | two | six")
    leader = Candidate("one,two,six", replay(grammar.start, iter([1, 0, 1, 1, 0, 2])))
    designer = evolution("racing", grammar, FunctionEvaluator(None))
    assert {c.key for c in designer.finalists([leader])[1:]} == {
        *("one", "two", "six"),
        *("one,two", "one,six", "two,six"),
    }


@pytest.mark.parametrize("method", ["niches", "racing"])
def test_a_family_that_starts_far_behind_can_still_win(method):
    grammar = load_grammar(
        "<s> ::= flat <d><d><d><d> | steep <e><e><e><e><e><e><e><e>\n<d> ::= 0..9\n<e> ::= 0..9"
    )

    def cost(text, trial):
        name, digits = text.split()
        return 100 + (10 + int(digits) / 1e4 if name == "flat" else 3 * sum(map(int, digits)))

    assert search(method, cost, grammar, generations=200)[0][0] == "steep 00000000"


def test_earlier_leaders_reach_the_final_race():
    designer = evolution("racing", DIGITS, FunctionEvaluator(digit_sum), generations=9)
    leaders = designer.run()
    finalists = [finalist.key for finalist in designer.finalists(leaders)]
    assert finalists[:8] == [leader.key for leader in leaders]
    assert designer.past_leaders[0].key in finalists[8:]
