"""Random instances, as in the DIMACS TSP challenge (Johnson and McGeoch 2002)."""

import numpy as np

from ...files.errors import InputError
from .instance import MAX_CITIES, TspInstance

KINDS = ("uniform", "clustered")
SIDE = 1_000_000
CITIES_PER_CLUSTER = 20


def generate_tsp(kind: str, size: int, seed: int, machines: int | None) -> TspInstance:
    """Cities spread evenly over a square, or normally around centres that are."""
    if not 1 <= size <= MAX_CITIES:
        raise InputError(f"the size must be from 1 to {MAX_CITIES:,}, not {size}")
    if machines is not None:
        raise InputError("a tsp instance has no machines")
    rng = np.random.default_rng([seed, size, KINDS.index(kind)])
    if kind == "uniform":
        points = rng.uniform(0, SIDE, (size, 2))
    else:
        centres = rng.uniform(0, SIDE, (max(2, size // CITIES_PER_CLUSTER), 2))
        points = rng.choice(centres, size) + rng.normal(0, SIDE / 2 / np.sqrt(size), (size, 2))
    return TspInstance(f"{kind}{size}-{seed}", "EUC_2D", np.round(points))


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
