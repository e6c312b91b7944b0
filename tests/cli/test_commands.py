import json
import subprocess
import sys

import pytest
from support import SQUARE

import heursmith


def test_generate_solve_and_check(command, tmp_path, write):
    instance = tmp_path / "a.tsp"
    assert (
        command("generate", "tsp", "--size", 30, "--kind", "clustered", "--out", instance)[0] == 0
    )
    status, out, _ = command("solve", "tsp", instance, "--design", "sge", "--work", 0.002, "--json")
    result = json.loads(out)
    assert status == 0
    assert {"objective", "solution", "design", "seconds", "work"} <= result.keys()
    assert command("check", "tsp", instance, write(out))[0] == 0
    result["solution"]["tour"].pop()
    assert command("check", "tsp", instance, write(json.dumps(result)))[0] == 1
    assert command("check", "tsp", instance, write(out[:-9]))[0] == 2


def test_the_gap_is_shown_where_the_optimum_is_known(command, data, write):
    _, out, _ = command("solve", "tsp", data / "tsp" / "eil51.tsp", "--iterations", 5, "--json")
    assert json.loads(out)["gap"] == pytest.approx(100 * (json.loads(out)["objective"] / 426 - 1))
    impostor = write(SQUARE.replace("square", "eil51"))
    assert "gap" not in json.loads(
        command("solve", "tsp", impostor, "--iterations", 5, "--json")[1]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve tps FILE", "did you mean tsp"),
        ("solve tsp absent.tsp", "absent.tsp: no such file"),
        ("solve tsp FILE --design sga", "did you mean sge"),
        ("solve tsp FILE --time 1 --work 1", "one budget"),
        ("solve tsp FILE --time soon", "soon"),
        ("solve tsp FILE --out a.xls", "ends in .json or .tour"),
        ("generate tsp --size 0", "size must be from 1"),
        ("design tsp --preset papers", "preset"),
        ("solver", "solver"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(command, write, arguments, message):
    file = write(SQUARE)
    status, out, err = command(*(file if word == "FILE" else word for word in arguments.split()))
    assert (status, out) == (2, "")
    assert message in err


def test_components_lists_declarations(command):
    listed = json.loads(command("components", "tsp", "--json")[1])
    assert {"ea", "ox", "adaptive"} <= {entry["name"] for entry in listed["components"]}
    assert "sge" in listed["designs"]["tsp"]
    assert "Davis 1985" in command("components")[1]


def test_design_writes_a_solver_and_never_overwrites(command, write, tmp_path):
    files = [write(SQUARE, "a.tsp"), write(SQUARE.replace("30 0", "31 0"), "b.tsp")]
    grammar = write("<s> ::= ea(mutation=swap, population=<p>)\n<p> ::= 5 | 5.0")
    folder = tmp_path / "run"
    arguments = ["design", "tsp", "--train", *files, "--grammar", grammar, "--preset", "paper"]
    arguments += ["--search", "population=10", "--out", folder, "--json"]
    status, out, _ = command(*arguments)
    assert (status, json.loads(out)["runs"]) == (0, 2), "one design, once on each instance"
    assert (folder / "solver.py").exists()
    _, solved, _ = command(
        "solve", "tsp", files[0], "--design", folder / "best.design", "--iterations", 1, "--json"
    )
    assert json.loads(solved)["design"] == json.loads(out)["design"]
    status, _, err = command(*arguments)
    assert (status, "another run" in err) == (2, True)
    assert "was not tested" in command("design", "--resume", "--out", folder)[1]


def test_compare_as_a_table_csv_and_json(command, write):
    files = [write(SQUARE.replace("square", "=cmd[/bold]"), "a.tsp"), write(SQUARE, "b.tsp")]
    arguments = ["compare", "tsp", *files, "--design", "sge", "--design", "alg2", "--seeds", 2]
    arguments += ["--iterations", 1]
    assert "=cmd[/bold]" in command(*arguments)[1]
    assert command(*arguments, "--csv")[1].splitlines()[1] == "'=cmd[/bold],sge,140.0,0.0,0.0"
    assert len(json.loads(command(*arguments, "--json")[1])["results"]) == 8


# The signal comes when the search is under way, however long that takes.
INTERRUPTED = """
import signal, time
from heursmith.cli.app import main
from heursmith.evaluators.running.runtime import Run

def go(run, go=Run.go):
    while not run.search.clock.alarm.elapsed:
        time.sleep(0.001)
    signal.raise_signal(signal.SIGINT)
    go(run)

Run.go = go
signal.signal(signal.SIGINT, signal.default_int_handler)
main()
"""


def test_ctrl_c_prints_the_best_so_far(write):
    file = write(SQUARE)
    arguments = ["solve", "tsp", file, "--design", "sge", "--time", "1e7", "--json"]
    process = subprocess.run([sys.executable, "-c", INTERRUPTED, *arguments], capture_output=True)
    result = json.loads(process.stdout)
    assert (process.returncode, result["objective"]) == (130, heursmith.check("tsp", file, result))
