import numpy as np
import pytest
from support import floats, ints, names, new_model, part, status_of

from heursmith.components.control.arms import new_arms
from heursmith.components.control.effects import MAX_WINDOW, Effect
from heursmith.components.control.feedback import Feedback
from heursmith.components.control.quality import Quality
from heursmith.components.control.selection import Selection
from heursmith.components.control.value import Value
from heursmith.components.core.members import new_population
from heursmith.components.native.jit import kernel
from heursmith.components.search.templates.search import Search
from heursmith.components.search.variation import Mutation

# Operator 0 is used three times, and operator 1 twice.
ARMS, PARENTS, CHILDREN = [0, 0, 0, 1, 1], [10, 20, 40, 30, 50], [9, 15, 44, 24, 39]


def assessed(effect, children=CHILDREN):
    effects = np.full(5, -1.0)
    effect.assess(ints(ARMS), floats(PARENTS), floats(children), effects)
    return effects.tolist()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ancestor", [1, 5, 0, 6, 11]),
        ("ancestor_best", [1, 5 / 10, 0, 1, 11 / 20]),
        ("ancestor_median", [11, 5, 0, 16, 1]),
        ("ancestor_worst", [31, 25, 0, 26, 11]),
        ("current", [1 / 10, 1 / 16, 1 / 45, 1 / 25, 1 / 40]),
        ("current_best", [1, 0, 0, 0, 0]),
        ("current_median", [15, 9, 0, 0, 0]),
        ("current_worst", [35, 29, 0, 20, 5]),
    ],
)
def test_effects_on_a_worked_example(name, expected):
    assert assessed(part(name, Effect)) == pytest.approx(expected)


def test_current_best_compares_with_the_previous_update():
    effect = part("current_best", Effect)
    assessed(effect)
    assert assessed(effect, [9, 5, 44, 7, 39]) == [0, 4, 0, 2, 0]


def test_feedback_is_cost_or_likeness_to_the_best():
    model = new_model(4)
    phenotype, genotype = part("phenotype", Feedback, model), part("genotype", Feedback, model)
    status = status_of(genotype)
    status.best.genes[:] = [0, 1, 2, 3]
    assert phenotype.observe(status, ints([0, 2, 3, 1]), 17.0) == 17
    assert genotype.observe(status, ints([0, 2, 3, 1]), 17.0) == 0.25


@pytest.mark.parametrize(
    ("text", "expected"), [("immediate", [3, 1, 0.2]), ("learned(rate=0.5)", [0.575, 0.325, 0.2])]
)
def test_qualities_on_a_worked_example(text, expected):
    arms = new_arms(3)
    arms.uses[:], arms.effects[:], arms.qualities[:] = [2, 1, 0], [3, 1, 0], [0.4, 0.4, 0.2]
    part(text, Quality).update(arms)
    assert arms.qualities == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "qualities", "expected"),
    [
        ("proportional", [3, 1, 0], [0.75, 0.25, 0]),
        ("proportional(floor=0.1)", [3, 1, 0], [0.625, 0.275, 0.1]),
        ("proportional(floor=0.9)", [3, 1, 0], [1 / 3] * 3),
        ("proportional", [0, 0, 0], [1 / 3] * 3),
    ],
)
def test_probability_matching_on_a_worked_example(text, qualities, expected):
    arms = new_arms(3)
    arms.qualities[:] = qualities
    part(text, Selection).update(arms)
    assert arms.probabilities == pytest.approx(expected)


def population_status(control):
    status = status_of(control)
    status.population = new_population(control.model, 4)
    status.best.genes[:] = [0, 1, 2, 3]
    return status


def test_phenotype_diversity_on_a_worked_example():
    control = part("phenotype_diversity(diverse=0.1, converged=0.5)", Value, new_model(4))
    status, values = population_status(control), []
    for costs in ([0, 0, 8, 8], [0, 0, 0, 8], [3, 3, 3, 3]):
        status.population.costs[:4] = costs
        values.append(control.value(status))
    assert values == pytest.approx([0.1, 0.5 - 0.4 * 0.5**2, 0.5])


def test_genotype_diversity_on_a_worked_example():
    control = part("genotype_diversity(diverse=0.9, converged=0.5)", Value, new_model(4))
    status, values = population_status(control), []
    for far in (4, 1, 0):
        status.population.genes[:4] = [0, 1, 2, 3]
        status.population.genes[:far] = [3, 2, 1, 0]
        values.append(control.value(status))
    assert values == pytest.approx([0.9, 0.6, 0.5])


@kernel
def use_next(selector):
    selector.next_operator()


def planted_share(options, planted=1):
    """How often a selector picks the one operator whose children are better."""
    selector = part(f"adaptive([two_opt, sublist, shift], {options})", Mutation)
    status, genes, noise = status_of(selector), selector.model.genes, np.random.default_rng(0)
    for generation in range(60):
        for _ in range(30):
            use_next(selector)
            parent = 100 - generation + noise.normal()
            child = parent + noise.normal() + (-5 if selector.chosen == planted else 50)
            selector.credit(status, genes, parent, genes, child)
        selector.adapt()
    return selector.arms.picks[planted] / selector.arms.picks.sum()


@pytest.mark.parametrize("quality", ["immediate", "learned"])
@pytest.mark.parametrize("effect", names(Effect))
def test_a_selector_learns_to_prefer_a_planted_operator(effect, quality):
    # `current` compares whole fitnesses, which differ by a factor of 2 here at most.
    assert planted_share(f"effect={effect}, quality={quality}") > (
        0.4 if effect == "current" else 0.5
    )


def test_an_ea_learns_that_reversing_beats_shuffling_on_a_tour():
    text = "ea(mutation=adaptive([sublist, two_opt]), mutation_rate=1, start=nearest_neighbour)"
    ea = part(text, Search, new_model(200))
    ea.search(1.0, 600)
    assert ea.mutation.arms.picks[1] > 1.5 * ea.mutation.arms.picks[0]


def test_a_generation_may_be_larger_than_the_window():
    text = f"ea(population={MAX_WINDOW + 50}, mutation=adaptive([shift, two_opt]), mutation_rate=1)"
    ea = part(text, Search)
    ea.search(1.0, 2)
    assert ea.mutation.arms.picks.sum() == 2 * (MAX_WINDOW + 50)


@pytest.mark.parametrize(
    "options",
    [
        "select=pursuit",
        "select=ucb, quality=average",
        "select=epsilon_greedy",
        "select=softmax",
        "select=epsilon_greedy(epsilon=1, decay=true), quality=utility, effect=success",
    ],
)
def test_bandits_find_a_planted_operator(options):
    assert planted_share(options) > 0.7


def test_pursuit_and_ucb_on_a_worked_example():
    arms = new_arms(2)
    arms.qualities[:], arms.picks[:] = [1, 2], [4, 96]
    part("pursuit(floor=0.1, rate=0.5)", Selection).update(arms)
    assert arms.probabilities == pytest.approx([0.3, 0.7])
    # The bonuses are 1.52 and 0.31 times the exploration, against qualities of 0.5 and 1.
    assert [part(f"ucb(exploration={c})", Selection).choose(arms) for c in (0.40, 0.43)] == [1, 0]


@pytest.mark.parametrize(("per_work", "favourite"), [("false", 0), ("true", 1)])
def test_credit_per_work_prefers_the_cheaper_gain(per_work, favourite):
    selector = part(f"adaptive([swap, shift], per_work={per_work}, window=20)", Mutation)
    status, genes = status_of(selector), selector.model.genes
    for _ in range(600):
        use_next(selector)
        gain, work = [(10.0, 1000), (2.0, 10)][selector.chosen]
        selector.clock.spent += work
        selector.credit(status, genes, 100.0, genes, 100 - gain)
        selector.adapt()
    assert selector.arms.probabilities[favourite] > 0.7
