"""A table's names and units come back in all that `solve` writes, and `check` reads them."""

import csv
import json
import subprocess
import sys

import pandas as pd
import pytest
from matplotlib.figure import Figure

import heursmith
from heursmith import InfeasibleError
from heursmith.plugins.table import find_problem

# Both jobs go from the lathe to the kiln. The best begins with =A1, and ends at 4.25.
TABLE = """Order,Seq,Machine,Hours
$x_1$,20,kiln,1.25
=A1,10,$lathe$,0.5
$x_1$,10,$lathe$,1.5
=A1,20,kiln,2.5
"""
PROBLEMS = ["jobshop", "flexible-jobshop", "blocking-jobshop", "flowshop"]
TWO = "instance a\n1 1\n0 5\ninstance b\n1 2\n0 3 1 4\n"


@pytest.mark.parametrize("problem", PROBLEMS)
def test_names_and_units_come_back(problem, command, write, tmp_path):
    file, out = write(TABLE), tmp_path / "schedule.csv"
    status, printed, said = command("solve", problem, file, "--work", 0.002, "--json", "--out", out)
    result = json.loads(printed)
    assert (status, result["objective"], result["solution"]["unit"]) == (0, 4.25, "hours")
    assert "2 jobs, 2 machines, 4 operations; 2 jobs from column Order, " in said
    assert command("check", problem, file, write(printed, "result.json"))[0] == 0
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert ("'=A1", "kiln", "0.5", "3.0") in [
        (row["job"], row["machine"], row["start"], row["end"]) for row in rows
    ]
    if problem == "flowshop":
        assert result["solution"] == {"order": [1, 0], "jobs": ["=A1", "$x_1$"], "unit": "hours"}
    else:
        first = {"job": "$x_1$", "step": 20, "machine": "kiln", "start": 3.0}
        assert result["solution"]["operations"][0].items() >= first.items()

    axes = Figure().subplots()
    find_problem(problem).plot(heursmith.read(problem, file), result["solution"], axes)
    texts = [*axes.texts, *axes.get_yticklabels(), axes.xaxis.label]
    assert {t.get_text() for t in texts} == {"=A1", "$x_1$", "$lathe$", "kiln", "time (hours)"}
    assert not any(text.get_parse_math() for text in texts)
    assert axes.get_xlim()[1] == pytest.approx(4.25, rel=0.02)


def test_a_crowded_chart_names_its_jobs_in_a_legend():
    frame = pd.DataFrame([[1] * 80] * 2, index=["rye", "$oat$"]).add_prefix("M")
    axes = Figure().subplots()
    find_problem("flowshop").plot(heursmith.read("flowshop", frame), {"order": [0, 1]}, axes)
    texts = axes.get_legend().get_texts()
    assert [(t.get_text(), t.get_parse_math()) for t in texts] == [("rye", False), ("$oat$", False)]


@pytest.mark.parametrize("problem", ["jobshop", "blocking-jobshop", "flowshop"])
def test_an_exact_solution_is_in_the_table_s_terms(problem, write):
    pytest.importorskip("ortools")
    result = heursmith.solve(problem, write(TABLE), exact=True, time=1)
    assert result.bound <= result.objective == heursmith.check(problem, write(TABLE), result)


def schedule(**changes):
    operations = [
        {"job": "=A1", "step": 10, "machine": "$lathe$", "start": 0},
        {"job": "=A1", "step": 20, "machine": "kiln", "start": 0.5},
        {"job": "$x_1$", "step": 10, "machine": "$lathe$", "start": 0.5},
        {"job": "$x_1$", "step": 20, "machine": "kiln", "start": 3} | changes,
    ]
    return {"operations": operations}


def test_check_knows_operations_by_name_and_takes_any_start(write):
    assert heursmith.check("jobshop", write(TABLE), schedule(start=3.01)) == 4.26
    for changes, cause in (
        ({"start": 2.999}, r"machine kiln is not free in time for step 20 of job '\$x_1\$'"),
        ({"machine": "oven"}, "unknown machine 'oven'"),
        ({"step": 10}, "stands twice"),
        ({"start": float("nan")}, "needs a number"),
    ):
        with pytest.raises(InfeasibleError, match=cause):
            heursmith.check("jobshop", write(TABLE), schedule(**changes))
    with pytest.raises(InfeasibleError, match="no job is called 'A1'"):
        heursmith.check("flowshop", write(TABLE), {"order": [0, 1], "jobs": ["A1", "$x_1$"]})
    # Where the numbers are those of another file's rows, the names count.
    by_name = {"order": [0, 1], "jobs": ["=A1", "$x_1$"]}
    assert heursmith.check("flowshop", write(TABLE), by_name) == 4.25


def test_the_commands_take_one_or_all_of_a_file_s_instances(command, write, tmp_path):
    file, out, budget = write(TWO), tmp_path / "b.json", ("--work", 0.001)
    status, _, error = command("solve", "jobshop", file)
    assert status == 2 and "2  b: 1 job, 2 machines" in error
    _, printed, _ = command("solve", "jobshop", file, "--instance", "b", "--out", out, *budget)
    assert printed.startswith("b: read 1 job, 2 machines, 2 operations; pairs")
    assert command("check", "jobshop", file, out, "--instance", 2)[:2] == (
        0,
        "feasible, objective 7\n",
    )
    both = heursmith.compare("jobshop", file, ["tabu"], seeds=1, work=0.001, workers=1)
    assert both.results.objective.tolist() == [5, 7]


def test_an_exported_solver_reads_tables_and_needs_openpyxl_only_for_workbooks(write, tmp_path):
    heursmith.export("jobshop", "tabu", tmp_path / "solver.py")
    # pandas would write a name that begins with = as a formula.
    pd.read_csv(write(TABLE.replace("=", ""), "a.csv")).to_excel(tmp_path / "a.xlsx")

    def run(hidden, code, *arguments):
        hide = f"import runpy, sys; sys.modules.update(dict.fromkeys({hidden}))"
        line = [sys.executable, "-c", f"{hide}; {code}", *arguments]
        return subprocess.run(line, capture_output=True, text=True, cwd=tmp_path)

    # Reading compiles nothing.
    read = "import solver; print(solver.JOBSHOP_SPECIFICATION.load(*sys.argv[1:]).fingerprint)"
    main = "runpy.run_path('solver.py', run_name='__main__')"
    hidden = ["heursmith", "pandas", "openpyxl"]
    expected = heursmith.read("jobshop", tmp_path / "a.csv").fingerprint
    assert run(hidden, read, "a.csv").stdout.strip() == expected
    assert run(hidden[:2], read, "a.xlsx").stdout.strip() == expected
    assert "needs openpyxl" in run(hidden, main, "a.xlsx").stderr
    assert "none of them called 'c'" in run(hidden, main, write(TWO), "--instance", "c").stderr
