"""Solutions that come back: as the table that was written, by names, or in NumPy's types."""

import io

import numpy as np
import pandas as pd
import pytest

import heursmith
from heursmith import InfeasibleError, InputError
from heursmith.plugins.table import find_problem
from heursmith.problems.problem import PROBLEMS

ROUND = "stop,x,y\nMill,0,0\n=Inn,30,0\n#3 Quay,60,0\nFarm,60,40\n007,0,40\n"
ROUTINGS = "job,step,machine,hours\nLid,1,saw,1.5\nLid,2,-mill,2\nBox,1,-mill,0.25\nBox,2,saw,3\n"
LINE = "job,saw,mill,paint\nLid,4,1.5,2\nBox,1,5,2\nPeg,2,2,6\n"
NAMED = [
    ("tsp", ROUND),
    ("jobshop", ROUTINGS),
    ("flexible-jobshop", ROUTINGS),
    ("blocking-jobshop", ROUTINGS),
    ("flowshop", LINE),
]


def upside_down(table):
    header, *rows = table.splitlines()
    return "\n".join([header, *rows[::-1]])


def solved(name, instance):
    result = heursmith.solve(name, instance, work=0.001)
    write = find_problem(name).specification.formats[".csv"]
    return result, write(heursmith.read(name, instance), result.solution)


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_table_that_was_written_is_checked(name, write):
    instance = heursmith.generate(name, size=5)
    result, table = solved(name, instance)
    for text in (table, upside_down(table), table.replace(",", ";").encode("utf-16")):
        assert heursmith.check(name, instance, write(text, "out.csv")) == result.objective
    resumed = heursmith.solve(name, instance, iterations=1, start_from=write(table, "out.csv"))
    assert resumed.objective <= result.objective
    with pytest.raises(InfeasibleError):
        heursmith.check(name, instance, write(table.rstrip().rpartition("\n")[0], "out.csv"))
    with pytest.raises(InputError, match="a table with the columns"):
        heursmith.check(name, instance, write("a,b\n1,2", "out.csv"))


@pytest.mark.parametrize(("name", "text"), NAMED)
def test_a_solution_goes_by_its_names(name, text, write, tmp_path):
    result, table = solved(name, write(text, "first.csv"))
    resorted = write(upside_down(text), "resorted.csv")
    pd.read_csv(io.StringIO(table), dtype={"name": str}).to_excel(tmp_path / "out.xlsx")
    for solution in (result, write(table, "out.csv"), tmp_path / "out.xlsx"):
        assert heursmith.check(name, resorted, solution) == result.objective
        resumed = heursmith.solve(name, resorted, iterations=1, start_from=solution)
        assert heursmith.check(name, resorted, resumed) <= result.objective


def test_names_count_before_numbers(write, capsys):
    file, names = write(ROUND), ["Mill", "=Inn", "#3 Quay", "Farm", "007"]
    assert heursmith.check("tsp", file, {"names": names}) == 200
    assert not capsys.readouterr().err
    assert heursmith.check("tsp", file, {"tour": [1, 3, 5, 2, 4], "names": names}) == 200
    assert "the names count" in capsys.readouterr().err
    for last, cause in ((["Pier"], "no city is called 'Pier'"), ([], "'007' is left out")):
        with pytest.raises(InfeasibleError, match=cause):
            heursmith.check("tsp", file, {"tour": [1, 2, 3, 4, 5], "names": names[:4] + last})


def test_namesakes_need_numbers_that_fit(write):
    file = write("name,x,y\na,0,0\nb,30,0\na,30,40")
    assert heursmith.check("tsp", file, {"tour": [1, 2, 3], "names": list("aba")}) == 120
    with pytest.raises(InfeasibleError, match="more than one city is called 'a'"):
        heursmith.check("tsp", file, {"tour": [1, 2, 3], "names": list("aab")})


def test_a_flow_shops_starts_are_held_to_their_order(write):
    file = write("job,saw,mill\nLid,4,1\nBox,1,5\nPeg,1,1")
    rows = "job,machine,start\nLid,saw,0\nLid,mill,4\nBox,saw,4\nBox,mill,5\nPeg,saw,5\nPeg,mill,"
    assert heursmith.check("flowshop", file, write(rows + "10", "out.csv")) == 11
    with pytest.raises(InfeasibleError, match="'Peg' starts on machine 'mill' at 10"):
        heursmith.check("flowshop", file, write(rows + "6", "out.csv"))


def in_numpy(value):
    if isinstance(value, dict):
        return {key: in_numpy(item) for key, item in value.items()}
    if isinstance(value, list):
        return np.array(list(map(in_numpy, value)))
    return np.int32(value) if isinstance(value, int) else value


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_solution_may_be_in_numpy(name):
    instance = heursmith.generate(name, size=5)
    result = heursmith.solve(name, instance, work=0.001)
    fields = in_numpy({"solution": result.solution, "objective": result.objective})
    assert heursmith.check(name, instance, fields) == result.objective
    resumed = heursmith.solve(name, instance, iterations=1, start_from=fields["solution"])
    assert resumed.objective <= result.objective


MASKED = np.ma.masked_equal([[1, 2, 3, 4], [2, 1, 9, 3], [3, 4, 1, 2], [4, 3, 2, 1]], 9)


@pytest.mark.parametrize(
    ("name", "arrays"),
    [
        ("tsp", MASKED),
        ("tsp", {"distances": list(MASKED)}),
        ("tsp", [[0, 0], [1, np.ma.masked]]),
        ("flowshop", MASKED),
        ("jobshop", {"machines": [[0, 1, 2, 3]] * 4, "times": MASKED}),
        ("common-server", {"machines": 2, "processing": [1, 2, 3, 4], "setup": MASKED}),
    ],
)
def test_a_mask_is_refused(name, arrays):
    with pytest.raises(InputError, match="masked values"):
        heursmith.read(name, arrays)


def test_an_empty_mask_is_harmless_and_a_solutions_is_not():
    cities = np.ma.array([[0, 0], [3, 0], [3, 4]], mask=False)
    assert heursmith.check("tsp", cities, {"tour": (1, 2, 3)}) == 12
    with pytest.raises(InputError, match="masked values"):
        heursmith.check("tsp", cities, {"tour": np.ma.masked_equal([1, 2, 3], 2)})
