import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import new_model, part, started, status_of

from heursmith import InputError
from heursmith.components.control.value import Value
from heursmith.evaluators.language.checker import check_design
from heursmith.plugins.table import find_problem


def values(text, count=1, **state):
    value = part(text, Value, started(new_model(10)))
    status = status_of(value)
    status.end, status.limit, status.iteration, status.improved_at = 1, 100, 25, 19
    status.best.genes[:2] = status.best.genes[1::-1].copy()
    for key, item in state.items():
        setattr(status, key, item)
    return [value.value(status) for _ in range(count)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("linear(8, 4)", 7),
        ("geometric(16, 1)", 8),
        ("geometric(16, 1, reheats=1)", 4),
        ("formula(0.05 + 0.5 * (1 - diversity))", 0.45),
        ("formula(progress * size - stagnation / 2 - success)", -0.7),
        ("formula(8 / 4 / 2 - 3 - -1)", -1),
        ("formula(max(1, min(5, 3)) + sqrt(-4) + abs(-1) + log(0) + exp(0) + cos(0))", 8),
        ("formula(5 / (size - 10))", 1),
        ("formula(exp(1e9) * exp(1e9) - 1e300 * 1e300)", 0),
    ],
)
def test_values_by_hand(text, expected):
    assert values(text) == pytest.approx([expected])


def test_the_success_rule_follows_success_within_its_bounds():
    assert values("success_rule(1, 16, factor=2)", 3, success=0.5) == [8, 16, 16]
    assert values("success_rule(1, 16, factor=2)", 3, success=0.1) == [2, 1, 1]


FORMULAS = st.recursive(
    st.sampled_from(["progress", "size", "0", "-3", "0.5", "1e308", "1e-308"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("{}({})".format, st.sampled_from(["exp", "log", "sqrt", "cos", "-"]), inner)
    ),
    max_leaves=12,
)


@given(FORMULAS)
def test_any_formula_is_finite_and_its_canonical_text_means_the_same(formula):
    design = check_design(
        f"ea(mutation=swap, mutation_rate=formula({formula}))", find_problem("tsp")
    )
    assert check_design(design.text, find_problem("tsp")) == design
    assert math.isfinite(values(f"formula({formula})")[0])


@pytest.mark.parametrize(
    ("formula", "message"),
    [("progres", "did you mean progress"), ("min(1)", "min takes 2"), ("distance", "knows no")],
)
def test_mistakes_in_formulas(formula, message):
    with pytest.raises(InputError, match=message):
        part(f"formula({formula})", Value)
