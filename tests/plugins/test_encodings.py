"""Every encoding, with every way of declaring it, against enumeration and full evaluation."""

import itertools
import json
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import new_model, part

import heursmith
from heursmith.components.core.model import Model, load
from heursmith.components.native.structs import Struct, method
from heursmith.components.search.trajectory.moves import Move
from heursmith.components.search.trajectory.walk import Walk, margin
from heursmith.plugins.checking.solutions import broken_rule, choices_of
from heursmith.plugins.table import find_problem

EXAMPLES = ["qap", "max-cut", "assignment", "cvrp", "orienteering"]
EXAMPLES += ["knapsack", "colouring", "project", "vrptw"]
GENERAL = ["timetable", "squares", "chores", "picks"]
RUN_MOVES = ["fill_run", "exchange_runs", "swap_runs(longest=1)", "slide_run(longest=2)"]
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
        return self.model.evaluate_change(self.model.genes, 0, math.inf)


@pytest.mark.parametrize(
    "name", [*EXAMPLES, *GENERAL, "rostering", "path", "makespan", "prizes", "groups", "corner"]
)
def test_the_derived_grammar_keeps_the_contract(known, name):
    assert heursmith.check_problem(known(name), samples=30) == []


def all_solutions(declared, instance):
    size, count = instance.size, instance.count
    if declared.encoding == "order":
        orders = map(list, itertools.permutations(range(size)))
        yield from (order for order in orders if not broken_rule(instance, order))
    elif declared.encoding != "lists":
        yield from map(list, itertools.product(*(choices_of(instance, e) for e in range(size))))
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
        *{"knapsack": 10, "colouring": 7, "project": 7, "vrptw": 4}.items(),
        *{"timetable": 2, "squares": 2, "chores": 7, "picks": 10}.items(),
    ],
)
def test_the_generic_design_finds_the_optimum_of_a_small_instance(known, name, size):
    instance = heursmith.generate(known(name), size=size, seed=1)
    declared = find_problem(name).declarations[0]
    plain = declared.assembly.plain(instance)
    grades = map(plain.objective, all_solutions(declared, instance))
    least = min(declared.sign * cost for cost, *excesses in grades if max(excesses) <= 0)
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
        *itertools.product(["vrptw"], LIST_MOVES),
        *itertools.product(["rostering", "timetable", "squares"], RUN_MOVES),
        *itertools.product(["rostering", "timetable", "squares"], ["reassign", "swap", "chain"]),
        *itertools.product(["knapsack", "picks"], ["flip", "swap(recent=0.5)", "chain(longest=4)"]),
        *itertools.product(["colouring", "squares", "assignment"], ["in_conflict(reassign)"]),
        *itertools.product(["chores"], ["swap(reach=3)", "insert(reach=3)", "reverse(reach=3)"]),
        ("rostering", "swap_runs(longest=3)"),
        ("rostering", "slide_run(longest=6)"),
        ("squares", "raise_row"),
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
        ("knapsack", "1\n3 2 0\n6 5 4\n3 2 2\n1 1 3\n5 3", 11),
        # Two activities of 3 and 2 periods cannot share the resource, and one of 1 follows both.
        ("project", "3 1\n4\n3 3 1 3\n2 2 1 3\n1 0 0", 6),
        (
            # One route of 200 would be late at either customer.
            "vrptw",
            "DIMENSION : 3\nCAPACITY : 9\nSERVICE_TIME : 1\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n"
            "3 6 8\nDEMAND_SECTION\n1 0\n2 3\n3 3\n"
            "TIME_WINDOW_SECTION\n1 0 99\n2 9 12\n3 0 10\nEOF",
            300,
        ),
        (
            # A may work three days, and not on day 1. So one of the four days lacks its nurse.
            "rostering",
            "SECTION_HORIZON\n7\nSECTION_SHIFTS\nD,480,\nSECTION_STAFF\nA,D=7,1440,0,5,1,1,1\n"
            "SECTION_DAYS_OFF\nA,1\nSECTION_SHIFT_ON_REQUESTS\nA,6,D,2\nSECTION_SHIFT_OFF_REQUESTS\n"
            "A,0,D,3\nSECTION_COVER\n0,D,1,100,1\n1,D,1,100,1\n2,D,1,100,1\n3,D,1,100,1",
            105,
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


@pytest.mark.parametrize("encoding", ["order", "keys", "bits", "choices", "grid", "lists"])
def test_new_writes_a_plugin_that_passes_its_check(command, tmp_path, monkeypatch, encoding):
    monkeypatch.chdir(tmp_path)
    assert command("new", "my-own", "--encoding", encoding)[0] == 0
    status, output, _ = command("check-problem", "my-own", "--plugin", "my_own.py", "--samples", 0)
    assert (status, output) == (0, "my-own: no fault was found\n")
    assert "overwritten" in command("new", "my-own")[2]


@pytest.mark.parametrize("name", [*EXAMPLES, "timetable", "makespan", "corner"])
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


def test_a_users_operator_is_not_linked_to_a_kernel_that_an_earlier_search_has_pruned(tmp_path):
    """In a new process, so that `best_position` is loaded before the user's `keep`."""
    code = f"""
import heursmith
from heursmith.components.core.clock import Alarm
from heursmith.evaluators.language.sources import load_design
from heursmith.evaluators.running.runtime import Budget, Run
from heursmith.plugins.table import find_problem

heursmith.load_plugin({str(Path(__file__).with_name("kinds.py"))!r})
problem, budget = find_problem("path"), Budget(iterations=1)
instance = heursmith.generate("path", size=9)
for recreate in ("best_position", "keep"):
    search = load_design(problem, f"lns(near, {{recreate}}, accept=always)").search(budget, 9)
    Run(problem.specification, search, instance, 0, budget, Alarm()).go()
assert search.current.genes.tolist() == search.kick.chosen.tolist()
"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
