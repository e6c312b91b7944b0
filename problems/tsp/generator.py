"""Random instances: those of the DIMACS TSP challenge (Johnson and McGeoch 2002), and boards."""

import numpy as np

from ...files.errors import InputError
from .instance import MAX_CITIES, TspInstance

KINDS = ("uniform", "clustered", "drilled")
SIDE = 1_000_000
CITIES_PER_CLUSTER = 20
LONGEST_ROW = 12


def generate_tsp(kind: str, size: int, seed: int, machines: int | None) -> TspInstance:
    """Cities spread evenly over a square, normally around centres that are, or in rows."""
    if not 1 <= size <= MAX_CITIES:
        raise InputError(f"the size must be from 1 to {MAX_CITIES:,}, not {size}")
    if machines is not None:
        raise InputError("a tsp instance has no machines")
    rng = np.random.default_rng([seed, size, KINDS.index(kind)])
    if kind == "uniform":
        points = rng.uniform(0, SIDE, (size, 2))
    elif kind == "drilled":
        points = drilled_holes(rng, size)
    else:
        centres = rng.uniform(0, SIDE, (max(2, size // CITIES_PER_CLUSTER), 2))
        points = rng.choice(centres, size) + rng.normal(0, SIDE / 2 / np.sqrt(size), (size, 2))
    return TspInstance(f"{kind}{size}-{seed}", "EUC_2D", np.round(points))


def drilled_holes(rng: np.random.Generator, size: int) -> np.ndarray:
    """Short rows on a lattice, as on a circuit board, where many distances are equal."""
    side = int(3 * np.sqrt(size)) + LONGEST_ROW
    lengths = rng.integers(1, LONGEST_ROW + 1, size)
    row = np.repeat(np.arange(size), lengths)
    along = np.arange(len(row)) - (np.cumsum(lengths) - lengths)[row]
    holes = rng.integers(side - LONGEST_ROW + 1, size=(size, 2))[row]
    holes[np.arange(len(row)), rng.integers(2, size=size)[row]] += along
    firsts = np.sort(np.unique(holes[:, 0] * side + holes[:, 1], return_index=True)[1])
    return holes[np.resize(firsts, size)] * float(SIDE // side)


def tsplib_text(instance: TspInstance) -> str:
    """A generated instance in TSPLIB's format."""
    head = [
        f"NAME : {instance.name}",
        "TYPE : TSP",
        f"DIMENSION : {instance.size}",
        f"EDGE_WEIGHT_TYPE : {instance.metric}",
        "NODE_COORD_SECTION",
    ]
    rows = (f"{city} {int(x)} {int(y)}" for city, (x, y) in enumerate(instance.data.tolist(), 1))
    return "\n".join([*head, *rows, "EOF", ""])
