"""The TSP's part of a solver: reading, searching, checking and writing a tour."""

from ..specification import Solution, Specification
from .instance import TspInstance
from .reader import load_tsp
from .tour import Tour
from .validator import validate_tour


def tour_solution(model: Tour) -> Solution:
    tour = (model.genes + 1).tolist()
    first = tour.index(1)
    return {"tour": tour[first:] + tour[:first]}


def tour_text(instance: TspInstance, solution: Solution) -> str:
    """The tour in TSPLIB's format."""
    name = " ".join(instance.name.split())
    head = [f"NAME : {name}.tour", "TYPE : TOUR", f"DIMENSION : {instance.size}", "TOUR_SECTION"]
    return "\n".join([*head, *map(str, solution["tour"]), "-1", "EOF", ""])


TSP_SPECIFICATION = Specification(
    "tsp", load_tsp, Tour, tour_solution, validate_tour, {".tour": tour_text}
)
