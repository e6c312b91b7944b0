"""The TSP's part of a solver: reading, searching, checking and writing a tour."""

import numpy as np

from ...components.core.arrays import Ints
from ...components.core.model import UNKNOWN
from ...files.tables import csv_text
from ..specification import Solution, Specification
from .formats.reader import TSP_LAYOUTS, TSP_ROLES, read_tsp
from .formats.tour_file import read_tour
from .instance import TspInstance
from .tour import Tour
from .validator import leg_lengths, validate_tour


def tour_solution(model: Tour) -> Solution:
    tour = (model.genes + 1).tolist()
    first = tour.index(1)
    tour, names = tour[first:] + tour[:first], model.instance.names
    return {"tour": tour} | ({"names": [names[city - 1] for city in tour]} if names else {})


def restore_tour(model: Tour, solution: Solution, genes: Ints) -> float:
    genes[:] = np.array(solution["tour"]) - 1
    return UNKNOWN


def tour_text(instance: TspInstance, solution: Solution) -> str:
    """The tour in TSPLIB's format."""
    name = " ".join(instance.name.split())
    head = [f"NAME : {name}.tour", "TYPE : TOUR", f"DIMENSION : {instance.size}", "TOUR_SECTION"]
    return "\n".join([*head, *map(str, solution["tour"]), "-1", "EOF", ""])


def tour_csv(instance: TspInstance, solution: Solution) -> str:
    """A row for each stop, with the distance to the next; from the last, to the first."""
    here = np.array(solution["tour"]) - 1
    legs = leg_lengths(instance, here, np.roll(here, -1)).tolist() if len(here) > 1 else [0.0]
    columns = {"stop": range(1, len(here) + 1), "city": solution["tour"]}
    if instance.names:
        columns["name"] = [instance.names[city] for city in here]
    columns["to_next"] = [int(leg) if leg.is_integer() else leg for leg in legs]
    return csv_text(list(columns), zip(*columns.values(), strict=True))


TSP_SPECIFICATION = Specification(
    "tsp",
    read_tsp,
    Tour,
    tour_solution,
    restore_tour,
    validate_tour,
    {".tour": tour_text, ".csv": tour_csv},
    layouts=TSP_LAYOUTS,
    read_solution=read_tour,
    roles=TSP_ROLES,
)
