import json
from pathlib import Path

import pandas as pd
import pytest

import heursmith

PLUGIN = Path(__file__).parents[2] / "examples" / "home_care.py"
pytestmark = pytest.mark.usefixtures("forget_plugins")

COLUMNS = ["Name", "X", "Y", "Minutes", "Earliest", "Latest", "Grace", "Score", "Probability"]
PATIENTS = [
    ("Mr Tan", 3, 4, 20, 10, 15, 10, 40, 1, "Aisha"),
    ("Zoë", 6, 8, 20, 0, 20, 10, 80, 0.5, ""),
    ("Ng, Li", -5, 0, 30, 0, 60, 10, 20, 1, "Bo"),
    ("Omar", 0, -9, 30, 0, 60, 10, 100, 0.25, "Aisha"),
]


@pytest.fixture
def workbook(tmp_path):
    carers = pd.DataFrame({"Name": ["Aisha", "Bo"], "X": 0, "Y": 0, "Shift length": [65, 50]})
    with pd.ExcelWriter(path := tmp_path / "monday.xlsx") as book:
        patients = pd.DataFrame(PATIENTS, columns=[*COLUMNS, "Carer"])
        patients.to_excel(book, sheet_name="Patients", index=False)
        carers.to_excel(book, sheet_name="Carers", index=False)
    return path


@pytest.fixture
def check(command, workbook, write):
    def check(rounds, **stated):
        plan = write(json.dumps({"solution": {"named": {"lists": rounds}}, **stated}), "plan.json")
        status, out, error = command("check", "home-care", workbook, plan, "--plugin", PLUGIN)
        return status, out + error

    return check


def test_the_score_of_a_plan_worked_by_hand(check):
    # Mr Tan's own carer waits until 10. She reaches Zoë at 35, in the second period of grace.
    score = 1.5 * 40 + 0.5 * 0.5 * 80 + 0.25 * 100
    assert check({"Aisha": ["Mr Tan", "Zoë"], "Bo": ["Omar"]}, objective=score)[0] == 0
    assert check({"Aisha": ["Mr Tan", "Zoë"], "Bo": ["Omar"]}, objective=score + 1)[0] == 1


@pytest.mark.parametrize(
    ("rounds", "cause"),
    [
        ({"Bo": ["Mr Tan", "Zoë"]}, "shift length by 15"),
        ({"Aisha": ["Zoë"], "Bo": ["Zoë"]}, "'Zoë' stands twice"),
        ({"Aysha": ["Zoë"]}, "did you mean Aisha?"),
    ],
)
def test_a_faulty_plan_is_told_by_names(check, rounds, cause):
    status, message = check(rounds)
    assert status == 1
    assert cause in message


def test_the_best_plan_comes_back_by_names(command, workbook, tmp_path):
    # Bo has time for one visit, and Aisha for two only if they are Mr Tan and then Zoë, or the
    # reverse. That gives 80 + 30 at best, and one visit each gives 60 + 40.
    out = tmp_path / "visits.csv"
    options = "--plugin", PLUGIN, "--work", 0.01, "--json", "--out", out
    result = json.loads(command("solve", "home-care", workbook, *options)[1])
    assert result["objective"] == 110
    assert result["solution"]["named"]["lists"] == {"Aisha": ["Mr Tan", "Zoë"], "Bo": ["Ng, Li"]}
    assert result["solution"]["starts"] == {"Aisha": {"Mr Tan": 10, "Zoë": 35}, "Bo": {"Ng, Li": 5}}
    visits = [["Mr Tan", "Aisha", 0], ["Zoë", "Aisha", 1], ["Ng, Li", "Bo", 0]]
    assert pd.read_csv(out).to_numpy().tolist() == visits


def test_the_generator_s_tables_are_an_instance():
    sheets = heursmith.load_plugin(PLUGIN).generate(3, 0)
    assert heursmith.read("home-care", sheets).names == ["Patient 1", "Patient 2", "Patient 3"]
