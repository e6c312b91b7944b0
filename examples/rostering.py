"""Nurse rostering (Curtois and Qu 2014): meet the cover and the requests, within each contract.

heursmith solve rostering Instance5.txt --plugin examples/rostering.py --time 10
"""

import re
from typing import NamedTuple

import numpy as np

from heursmith.plugin import Ints, IntTable, problem

# The first choice of a cell. The shifts follow it.
OFF = 0


class Ward(NamedTuple):
    minutes: Ints
    # By shift and the next day's shift.
    forbidden: IntTable
    # By nurse: the most of each shift; and the six limits that `contract` unpacks.
    most_shifts: IntTable
    limits: IntTable
    # By nurse and day; and by nurse and day * choices + choice.
    days_off: IntTable
    unmet: IntTable
    # By day and shift: the cover that is wanted, and the weights of a nurse too few or too many.
    wanted: IntTable
    under: IntTable
    over: IntTable


def read(text):
    parts = re.split(r"SECTION_(\w+)", re.sub(r"#.*", "", text))
    rows = {
        k: [r.split(",") for r in v.split()] for k, v in zip(parts[1::2], parts[2::2], strict=True)
    }
    days, choices = int(rows["HORIZON"][0][0]), len(rows["SHIFTS"]) + 1
    shift = {row[0]: number for number, row in enumerate(rows["SHIFTS"], 1)}
    nurse = {row[0]: number for number, row in enumerate(rows["STAFF"])}
    forbidden, most = np.zeros((choices, choices)), np.full((len(nurse), choices), days)
    days_off, unmet = np.zeros((len(nurse), days)), np.zeros((len(nurse), days, choices))
    cover = np.zeros((3, days, choices))
    for name, _, others in rows["SHIFTS"]:
        forbidden[shift[name], [shift[other] for other in others.split("|") if other]] = 1
    for name, maxima, *_ in rows["STAFF"]:
        for kind, count in re.findall(r"(\w+)=(\d+)", maxima):
            most[nurse[name], shift[kind]] = count
    for name, *free in rows["DAYS_OFF"]:
        days_off[nurse[name], list(map(int, free))] = 1
    for kind, unmet_by in (("ON", np.not_equal), ("OFF", np.equal)):
        for name, day, asked, weight in rows[f"SHIFT_{kind}_REQUESTS"]:
            unmet[nurse[name], int(day)] += int(weight) * unmet_by(range(choices), shift[asked])
    for day, name, *numbers in rows["COVER"]:
        cover[:, int(day), shift[name]] = numbers
    minutes = [0, *(int(row[1]) for row in rows["SHIFTS"])]
    limits = np.array([row[2:] for row in rows["STAFF"]], int)
    return Ward(minutes, forbidden, most, limits, days_off, unmet.reshape(len(nurse), -1), *cover)


def generate(nurses, seed):
    """Four weeks, in which a shift may not follow a later one, and cover is a little scarce."""
    rng = np.random.default_rng(seed)
    choices = rng.integers(3, 5 + nurses // 10)
    forbidden = np.tril(np.ones((choices, choices)), -1) * (np.arange(choices) != OFF)
    most = rng.choice([0, 6, 28, 28, 28], (nurses, choices))
    most[:, :2] = 28
    limits = rng.choice([(8640, 7560, 5, 2, 2, 2), (4320, 3240, 5, 1, 1, 3)], nurses, p=[0.8, 0.2])
    unmet = rng.integers(1, 4, (nurses, 28 * choices)) * (rng.random((nurses, 28 * choices)) < 0.1)
    wanted = rng.poisson(0.5 * nurses / (choices - 1), (28, choices))
    weights = np.multiply.outer([100, 1], np.tile(np.arange(choices) != OFF, (28, 1)))
    days_off, minutes = np.eye(28)[rng.integers(0, 28, nurses)], [0] + [480] * (choices - 1)
    return Ward(minutes, forbidden, most, limits, days_off, unmet, wanted, *weights)


def allowed(ward):
    working = np.arange(len(ward.minutes)) != OFF
    return ~(working & ((ward.days_off[:, :, None] > 0) | (ward.most_shifts[:, None] == 0)))


@problem(
    "rostering",
    data=Ward,
    size=lambda ward: ward.days_off.shape,
    encoding="grid",
    choices=lambda ward: len(ward.minutes),
    allowed=allowed,
    constraints=["succession", "shifts", "minutes", "long runs", "short runs", "weekends"],
    read=read,
    generate=generate,
    usual_size=30,
)
def penalty(ward, roster):
    sums = np.zeros(7, np.int64)
    for nurse in range(len(roster)):
        sums += np.array(contract(ward, nurse, roster[nurse]))
    for day in range(roster.shape[1]):
        counts = np.bincount(roster[:, day], minlength=len(ward.minutes))
        for shift, count in enumerate(counts):
            sums[0] += cover(ward, day, shift, count)[0]
    return sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6]


@penalty.count_cost
def cover(ward, day, shift, count):
    short = ward.wanted[day, shift] - count
    return max(short * ward.under[day, shift], -short * ward.over[day, shift]), 0, 0, 0, 0, 0, 0


@penalty.row_cost
def contract(ward, nurse, shifts):
    """A nurse's unmet requests, and how far her days break each rule."""
    most_minutes, least_minutes, longest, shortest, least_rest, most_weekends = ward.limits[nurse]
    unmet = minutes = successions = long = short = weekends = surplus = run = 0
    before = shifts[0]
    for day, shift in enumerate(shifts):
        unmet += ward.unmet[nurse, day * len(ward.minutes) + shift]
        minutes += ward.minutes[shift]
        successions += ward.forbidden[before, shift] * (day > 0)
        ends = (shift == OFF) != (before == OFF)
        # A run that begins on the first day may be short.
        short += max(0, (shortest if shift == OFF else least_rest) - run) * (ends & (run < day))
        run, before = 1 if ends else run + 1, shift
        long += (shift != OFF) & (run > longest)
    for sunday in range(6, len(shifts), 7):
        weekends += shifts[sunday - 1] + shifts[sunday] != OFF
    for shift, most in enumerate(ward.most_shifts[nurse]):
        if 0 < most < len(shifts):
            count = 0
            for own in shifts:
                count += own == shift
            surplus += max(0, count - most)
    off_minutes = max(0, minutes - most_minutes, least_minutes - minutes)
    return unmet, successions, surplus, off_minutes, long, short, max(0, weekends - most_weekends)
