"""Every encoding, with every way of declaring it, against enumeration and full evaluation."""

import itertools
import json
import math
import subprocess
import sys

import numpy as np
import pytest
from support import new_model, part

import heursmith
from heursmith.components.core.model import Model, load
from heursmith.components.native.structs import Struct, method
from heursmith.components.search.trajectory.moves import Move
from heursmith.components.search.trajectory.walk import Walk, margin
from heursmith.plugins.table import find_problem

EXAMPLES = ["qap", "max-cut", "assignment", "cvrp", "orienteering"]
LIST_MOVES = [
    "relocate(neighbours=0)",
    "exchange(neighbours=4, longest=3)",
    "two_opt(neighbours=0)",
]


class Driver(Struct):
    """Calls through the structs, as templates do."""

    move: Move
    model: Model

    @method
    def begin(self) -> None:
        self.model.randomise(self.model.genes)
        load(self.model, self.model.genes, self.model.evaluate(self.model.genes))

    @method
    def make(self, share: float) -> float:
        cost = self.move.probe(int(share * self.move.count()), math.inf)
        if cost < math.inf:
            self.move.apply()
        return cost

    @method
    def evaluate(self) -> float:
        return self.model.evaluate(self.model.genes)


@pytest.mark.parametrize("name", [*EXAMPLES, "path", "makespan", "prizes", "groups", "corner"])
def test_the_derived_grammar_keeps_the_contract(known, name):
    assert heursmith.check_problem(known(name), samples=30) == []


def all_solutions(declared, instance):
    size, count = instance.size, instance.count
    if declared.encoding == "order":
        yield from map(list, itertools.permutations(range(size)))
    elif declared.encoding != "lists":
        yield from map(list, itertools.product(range(count), repeat=size))
    else:
        for length in range(0 if declared.optional else size, size + 1):
            for order in itertools.permutations(range(size), length):
                for cuts in itertools.combinations_with_replacement(range(length + 1), count - 1):
                    yield [list(order[a:b]) for a, b in itertools.pairwise((0, *cuts, length))]


@pytest.mark.parametrize(
    ("name", "size"),
    [
        *{"qap": 6, "max-cut": 9, "assignment": 10, "cvrp": 4, "orienteering": 4}.items(),
        *{"path": 6, "makespan": 5, "prizes": 4, "groups": 4}.items(),
    ],
)
def test_the_generic_design_finds_the_optimum_of_a_small_instance(known, name, size):
    instance = heursmith.generate(known(name), size=size, seed=1)
    declared = find_problem(name).declarations[0]
    plain = declared.assembly.plain(instance)
    grades = map(plain.objective, all_solutions(declared, instance))
    least = min(declared.sign * cost for cost, excess in grades if excess <= 0)
    result = heursmith.solve(name, instance, "generic", work=0.01)
    assert (result.feasible, declared.sign * result.objective) == (True, pytest.approx(least))
    assert heursmith.check(name, instance, result) == result.objective


@pytest.mark.parametrize(
    ("name", "text"),
    [
        *itertools.product(["cvrp", "orienteering", "makespan", "prizes", "groups"], LIST_MOVES),
        *itertools.product(["path"], ["swap(neighbours=3)", "insert(neighbours=3)", "rotate"]),
        *itertools.product(["path", "qap"], ["swap", "insert(reach=2)", "reverse"]),
        *itertools.product(["max-cut"], ["flip", "swap"]),
        *itertools.product(["assignment"], ["reassign", "swap"]),
        ("groups", "turn_round"),
    ],
)
def test_a_probe_equals_the_full_evaluation_of_the_move(known, name, text):
    model, rng, made = new_model(20, 1, problem=known(name)), np.random.default_rng(0), 0
    move = part(text, Move, model, name)
    driver = Driver(move=move, model=model)
    driver.begin()
    for _ in range(300):
        cost = driver.make(rng.random())
        if cost < math.inf:
            made += 1
            assert (cost, model.cost) == pytest.approx([driver.evaluate()] * 2)
    assert made > 50


def test_margins_are_exponential():
    walk = Walk(heat=2.0, noisy=True)
    bits = np.linspace(0, 2**32 - 1, 2000).astype(np.uint64)
    exact = -2 * np.log((bits + 1.0) / 2**32)
    assert [margin(walk, np.uint64(b)) for b in bits] == pytest.approx(exact, abs=0.015)


@pytest.mark.parametrize(
    ("name", "design"),
    [
        ("orienteering", "swarm"),
        ("cvrp", "mmas"),
        ("assignment", "mmas"),
        ("max-cut", "brkga"),
        ("qap", "swarm(population=5)"),
        ("groups", "lns(first_list, cheaper_end, start=together)"),
        ("groups", "ea(crossover=father, mutation=alone)"),
        ("path", "lns(near, keep)"),
        ("corner", "ea(mutation=halve, mutation_rate=1)"),
    ],
)
def test_templates_and_own_operators_improve_on_their_start(known, name, design):
    instance = heursmith.generate(known(name), size=15)
    first, last = (heursmith.solve(name, instance, design, work=work) for work in (1e-9, 0.02))
    sign = find_problem(name).specification.sign
    assert last.feasible
    assert not first.feasible or sign * last.objective < sign * first.objective


@pytest.mark.parametrize(
    ("name", "text", "objective"),
    [
        ("qap", "2\n0 3\n1 0\n0 5\n7 0", 22),
        ("max-cut", "3 3\n1 2 4\n2 3 1\n1 3 -2", 5),
        ("assignment", "2 2\n1 1\n5 9\n3 3\n1 1\n3 1", 6),
        (
            "cvrp",
            "DIMENSION : 3\nCAPACITY : 5\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n"
            "DEMAND_SECTION\n1 0\n2 3\n3 3\nDEPOT_SECTION\n1\n-1\nEOF",
            30,
        ),
        ("orienteering", "n;4\nm;1\ntmax;10.0\n0;0;0\n3;4;7\n9;9;50\n6;0;0", 7),
    ],
)
def test_the_examples_by_hand(known, write, name, text, objective):
    assert heursmith.solve(known(name), write(text), work=0.002).objective == objective


def test_an_exported_solver_has_the_functions_that_were_added_to_its_problem(
    known, write, tmp_path
):
    file = write("9 9\n" + "".join(f"{i + 1} {(i * i + 1) % 9 + 1} {i - 2}\n" for i in range(9)))
    solver = heursmith.export(known("max-cut"), "generic", tmp_path / "solver.py")
    output = subprocess.check_output([sys.executable, solver, file, "--work", "0.001", "--json"])
    expected = heursmith.solve("max-cut", file, "generic", work=0.001).as_dict()
    assert json.loads(output) | {"seconds": 0} == expected | {"seconds": 0}


@pytest.mark.parametrize("encoding", ["order", "keys", "bits", "choices", "lists"])
def test_new_writes_a_plugin_that_passes_its_check(command, tmp_path, monkeypatch, encoding):
    monkeypatch.chdir(tmp_path)
    assert command("new", "my-own", "--encoding", encoding)[0] == 0
    status, output, _ = command("check-problem", "my-own", "--plugin", "my_own.py", "--samples", 0)
    assert (status, output) == (0, "my-own: no fault was found\n")
    assert "overwritten" in command("new", "my-own")[2]


@pytest.mark.parametrize("name", [*EXAMPLES, "makespan", "corner"])
def test_a_run_goes_on_from_a_solution_and_stops_at_a_target(known, name):
    instance, heard = heursmith.generate(known(name), size=12), []
    earlier = heursmith.solve(name, instance, "generic", work=0.005)
    again = heursmith.solve(name, instance, "construct", start_from=earlier, callback=heard.append)
    assert again.solution == earlier.solution
    assert heard[-1].objective == pytest.approx(earlier.objective)
    aimed = heursmith.solve(name, instance, "generic", work=0.005, target=earlier.objective)
    assert aimed.feasible and aimed.objective == pytest.approx(earlier.objective)
    assert aimed.work < earlier.work


def test_an_exported_solver_holds_no_other_encoding(known, tmp_path):
    source = heursmith.export(known("qap"), "generic", tmp_path / "solver.py").read_text()
    assert "class OrderModel" in source
    assert "class ListModel" not in source and "class ChoiceModel" not in source
