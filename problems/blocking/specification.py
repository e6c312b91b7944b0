"""The blocking job shop's part of a solver."""

from ...files.tables import csv_text
from ..specification import Solution, Specification
from .instance import BlockingInstance, load_blocking
from .model import Blocking
from .validator import stays, validate_blocking


def blocking_solution(shop: Blocking) -> Solution:
    shop.evaluate(shop.genes)
    pairs = zip(shop.instance.machines, shop.starts.tolist(), strict=True)
    return {"operations": [{"machine": machine, "start": start} for machine, start in pairs]}


def blocking_csv(instance: BlockingInstance, solution: Solution) -> str:
    rows = ((job + 1, *rest) for job, *rest in stays(instance, solution))
    return csv_text(("job", "machine", "start", "end", "leave"), rows)


BLOCKING_SPECIFICATION = Specification(
    "blocking-jobshop",
    load_blocking,
    Blocking,
    blocking_solution,
    validate_blocking,
    {".csv": blocking_csv},
)
