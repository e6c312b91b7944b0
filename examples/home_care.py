"""Home health care: carers visit the patients whose expected satisfaction is greatest.

heursmith generate home-care --plugin examples/home_care.py --out monday.xlsx
heursmith solve home-care monday.xlsx --plugin examples/home_care.py --time 10 --out visits.csv

After Gunawan, Lau and Lu, "Home Health Care Delivery Problem". A visit's score is weighed by the
probability that it is not cancelled, and falls in steps if it starts late. The paper gives neither
these steps nor what the patient's own carer adds: they are assumed below. Coordinates are in
minutes of travel, which are rounded up, and a carer must be back when the shift ends.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from heursmith.plugin import Floats, Ints, Names, problem

# Each period of grace that has begun takes this share of the score.
LATE_LOSS = 0.25
OWN_CARER = 1.5


class Day(NamedTuple):
    patients: Names
    x: Floats
    y: Floats
    minutes: Ints
    earliest: Ints
    latest: Ints
    grace: Ints
    score: Floats
    probability: Floats
    # -1 for a patient who has none.
    own_carer: Ints
    carers: Names
    base_x: Floats
    base_y: Floats
    shift: Ints


def read_tables(sheets):
    patients, carers = sheets["patients"], sheets["carers"]
    numbers = {"": -1} | {name: number for number, name in enumerate(carers.name)}
    wanted = patients.carer.fillna("")
    for patient, carer in zip(patients.name, wanted, strict=True):
        if carer not in numbers:
            raise ValueError(f"{patient} has the carer {carer!r}, who is not among the carers")
    columns = ["name", "x", "y", "minutes", "earliest", "latest", "grace", "score", "probability"]
    staff = carers.name, carers.x, carers.y, carers.shift_length
    return Day(*(patients[title] for title in columns), wanted.map(numbers), *staff)


def generate(size, seed):
    """As in the paper, one to four carers share a base, each has time for about eleven visits, and
    half of the patients are likely to cancel."""
    rng = np.random.default_rng(seed)
    carers = ["Aisha", "Bo", "Carmen", "Devi"][: 4 - seed % 4]
    earliest = 15 * rng.integers(0, 26, size)
    patients = {
        "Name": [f"Patient {number + 1}" for number in range(size)],
        "X": rng.integers(-25, 26, size),
        "Y": rng.integers(-25, 26, size),
        "Minutes": rng.choice([20, 30, 40], size),
        "Earliest": earliest,
        "Latest": earliest + rng.choice([30, 60], size),
        "Grace": rng.choice([10, 15, 20], size),
        "Score": 10 * rng.integers(1, 6, size),
        "Probability": rng.permutation(np.resize([1, rng.choice([0.5, 0.25])], size)),
        "Carer": rng.choice(carers, size),
    }
    staff = {"Name": carers, "X": 0, "Y": 0, "Shift length": 480}
    return {"Patients": pd.DataFrame(patients), "Carers": pd.DataFrame(staff)}


def travel(east, north):
    return math.ceil(math.sqrt(east * east + north * north))


def shift_of(day, carer, visits, starts=None):
    """The expected score and the overtime. `starts` is filled with the times of the visits."""
    x, y, now, total = day.base_x[carer], day.base_y[carer], 0, 0.0
    for patient in visits:
        now = max(now + travel(day.x[patient] - x, day.y[patient] - y), day.earliest[patient])
        if starts is not None:
            starts[day.patients[patient]] = now
        score = day.probability[patient] * day.score[patient]
        if now > day.latest[patient]:
            periods = math.ceil((now - day.latest[patient]) / max(1, day.grace[patient]))
            score *= max(0.0, 1 - LATE_LOSS * periods)
        total += score * OWN_CARER if day.own_carer[patient] == carer else score
        x, y, now = day.x[patient], day.y[patient], now + day.minutes[patient]
    return total, now + travel(day.base_x[carer] - x, day.base_y[carer] - y) - day.shift[carer]


@problem(
    "home-care",
    data=Day,
    encoding="lists",
    names=lambda day: day.patients,
    list_names=lambda day: day.carers,
    optional=True,
    maximise=True,
    constraints=["shift length"],
    read_tables=read_tables,
    generate=generate,
    usual_size=100,
)
def satisfaction(day, rounds):
    total, overtime = 0.0, 0
    for carer, visits in enumerate(rounds):
        score, over = shift_of(day, carer, visits)
        total, overtime = total + score, overtime + max(0, over)
    return total, overtime


@satisfaction.list_cost
def one_round(day, carer, visits):
    return shift_of(day, carer, visits)


@satisfaction.details
def timetable(day, rounds):
    starts = {name: {} for name in day.carers}
    for carer, visits in enumerate(rounds):
        shift_of(day, carer, visits, starts[day.carers[carer]])
    return {"starts": starts}
