import importlib
import re
from pathlib import Path

import pytest

from heursmith.components.search.templates.search import Search
from heursmith.evaluators.language.checker import check_design
from heursmith.evaluators.language.outlines import OUTLINES
from heursmith.evaluators.language.pseudocode import pseudocode
from heursmith.evaluators.language.sources import design_names, load_design
from heursmith.plugins.table import find_problem

TSP = find_problem("tsp")
# With every optional part.
TEMPLATES = [
    "annealing(swap)",
    "tabu(swap)",
    "local_search(swap)",
    "vnd([swap, insert])",
    "ils(double_bridge, improve=local_search(swap))",
    "lns(nearby, cheapest, improve=local_search(swap))",
    "hyper_heuristic(double_bridge, improve=local_search(swap))",
    "ea(crossover=ox, mutation=swap, improve=local_search(swap))",
    "brkga(mutation=reset, improve=local_search(swap))",
    "de(mutation=reset, improve=local_search(swap))",
    "swarm(improve=local_search(swap))",
    "mmas(improve=local_search(swap))",
]


def written(text):
    return pseudocode(TSP, check_design(text, TSP))


def test_pseudocode_by_hand():
    design = "ils(double_bridge(span=9), start=greedy, improve=tabu(swap, tenure=5, patience=2))"
    assert written(design).splitlines() == [
        "procedure IteratedLocalSearch()",
        "    s <- a solution built by greedy",
        "    s <- TabuSearch(s)",
        "    repeat until its budget is spent:",
        "        s' <- s perturbed by double_bridge(span = 9)",
        "        s' <- TabuSearch(s')",
        "        if f(s') <= f(s): s <- s'",
        "    return the best solution found",
        "",
        "procedure TabuSearch(s)",
        "    repeat until 2n iterations in a row bring no new best:",
        "        M <- all moves of swap",
        "        make the best move in M that is not tabu, or that gives a new best",
        "        undoing it is tabu for 5 iterations",
        "    return the best solution found",
        "",
        "f(s) is the cost of s; less is better.",
        "n is the number of elements in the instance.",
        "Operators' parameters that are not shown have their defaults.",
    ]


def test_the_grammars_devices_are_put_into_words():
    text = written(
        "ils(double_bridge, improve=annealing(swap, sweeps=1000000000, share=0.05, in_turn=true,"
        " accept=metropolis(temperature=formula(exp(0 - progress)))))"
    )
    assert "repeat until it has spent 5% of the run's budget:" in text
    assert "the next move of swap, in a fixed order" in text
    assert "T = exp(-progress)" in text
    assert not re.search("000|true|sweep", text)
    assert "tenure = 0.3 * size" in written("tabu(swap, tenure=formula(size * (0.1 * 3)))")


def test_every_template_has_an_outline():
    root = Path(__file__).parents[2] / "components"
    for file in root.rglob("[a-z]*.py"):
        parts = file.relative_to(root).with_suffix("").parts
        importlib.import_module(".".join(["heursmith.components", *parts]))
    found = [Search]
    for component in found:
        found += component.__subclasses__()
    ours = {own.name for own in found if own.__module__.startswith("heursmith.components")}
    assert ours - {""} == OUTLINES.keys()


@pytest.mark.parametrize("template", TEMPLATES)
def test_every_number_and_switch_of_a_template_shows(template):
    def nested(text):
        return written(f"ils(double_bridge, improve={text})")

    unseen = {"sweep_length"} | ({"patience"} if re.match("local|vnd", template) else set())
    for key, declared in check_design(template, TSP).component.parameters.items():
        if key not in unseen and re.fullmatch(r"[\d.]+|false", declared.default or ""):
            other = {bool: "true", int: "7"}.get(declared.hint, "0.37" if declared.low < 1 else "7")
            assert nested(f"{template[:-1]}, {key}={other})") != nested(template), key


@pytest.mark.parametrize("name", ["tsp", "jobshop", "flexible-jobshop", "tmdsp", "flowshop"])
def test_shipped_designs_call_only_what_they_define(name):
    problem = find_problem(name)
    for design in design_names(problem):
        text = pseudocode(problem, load_design(problem, design))
        defined = re.findall(r"^procedure (\w+)", text, re.MULTILINE)
        assert len(set(defined)) == len(defined)
        assert set(re.findall(r"\b([A-Z]\w+)\(", text)) == set(defined)
        assert text.isascii() and not re.search(r"[{}]|[A-Z]{5}|true|none", text)
