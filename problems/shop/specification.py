"""The shop family's part of a solver."""

from typing import Any

from ...files.tables import csv_text
from ..specification import Solution, Specification
from .formats.flexible import load_flexible
from .formats.jobshop import load_jobshop
from .formats.print_shop import load_print_shop
from .graph.model import ShopModel
from .graph.plain import PlainShop
from .graph.printing import PrintShop
from .instance import ShopInstance
from .validator import Placed, placed_operations, validate_schedule


def schedule_solution(model: ShopModel) -> Solution:
    model.evaluate(model.genes)
    machines = model.shop.option_machines[model.genes[model.size :]].tolist()
    times = zip(machines, model.trial.starts.tolist(), model.trial.ends.tolist(), strict=False)
    labels = model.instance.machines
    return {
        "operations": [
            {"machine": labels[m], "start": start, "end": end} for m, start, end in times
        ]
    }


def schedule_csv(instance: ShopInstance, solution: Solution) -> str:
    placed = zip(instance.jobs, placed_operations(instance, solution), strict=True)
    rows = ((index, job + 1, *entry) for index, (job, entry) in enumerate(placed, 1))
    return csv_text(("operation", "job", *Placed._fields), rows)


SCHEDULE_OUTPUT: tuple[Any, Any, Any] = (
    schedule_solution,
    validate_schedule,
    {".csv": schedule_csv},
)
JOBSHOP_SPECIFICATION = Specification("jobshop", load_jobshop, PlainShop, *SCHEDULE_OUTPUT)
FLEXIBLE_SPECIFICATION = Specification(
    "flexible-jobshop", load_flexible, PlainShop, *SCHEDULE_OUTPUT
)
PRINT_SHOP_SPECIFICATION = Specification("print-shop", load_print_shop, PrintShop, *SCHEDULE_OUTPUT)
