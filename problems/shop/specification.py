"""The shop family's part of a solver."""

import functools
import graphlib

from ...components.core.arrays import Ints
from ...components.core.model import UNKNOWN
from ...files.tables import csv_text
from ...files.text import FilePath
from ..solutions import in_order_of, named_operations, solution_rows
from ..specification import Solution, Specification
from ..terms import described_operations, operations_csv
from .formats.flexible import FLEXIBLE_READER
from .formats.jobshop import JOBSHOP_READER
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
    operations = [{"machine": labels[m], "start": start, "end": end} for m, start, end in times]
    return described_operations(model.instance.terms, operations)


def restore_schedule(model: ShopModel, solution: Solution, genes: Ints) -> float:
    instance, shop, size = model.instance, model.shop, model.size
    placed = placed_operations(instance, solution)
    # A stable sort keeps this order among operations that take no time.
    order = graphlib.TopologicalSorter(dict(enumerate(instance.predecessors))).static_order()
    genes[:size] = sorted(order, key=lambda operation: placed[operation][2:])
    genes[size:] = shop.option_offsets[:size]
    pairs = zip(shop.option_operations.tolist(), shop.option_machines.tolist(), strict=True)
    for option, (operation, machine) in enumerate(pairs):
        if instance.machines[machine] == placed[operation].machine:
            genes[size + operation] = option
    return UNKNOWN


def schedule_csv(instance: ShopInstance, solution: Solution) -> str:
    operations = placed_operations(instance, solution)
    if instance.terms.operations:
        spans = [(placed.machine, placed.start, placed.end) for placed in operations]
        return operations_csv(instance.terms, ("machine", "start", "end"), spans)
    placed = zip(instance.jobs, operations, strict=True)
    rows = ((index, job + 1, *entry) for index, (job, entry) in enumerate(placed, 1))
    return csv_text(("operation", "job", *Placed._fields), rows)


def read_schedule(instance: ShopInstance, path: FilePath) -> Solution:
    if instance.terms.operations:
        return named_operations(path)
    rows = solution_rows(path, ["operation", "machine", "start"])
    return {"operations": in_order_of("operation", rows, 1)}


shop_specification = functools.partial(
    Specification,
    solution=schedule_solution,
    restore=restore_schedule,
    validate=validate_schedule,
    formats={".csv": schedule_csv},
    read_solution=read_schedule,
)
JOBSHOP_SPECIFICATION = shop_specification(
    "jobshop",
    JOBSHOP_READER.read,
    PlainShop,
    layouts=JOBSHOP_READER.layouts,
    roles=JOBSHOP_READER.roles,
)
FLEXIBLE_SPECIFICATION = shop_specification(
    "flexible-jobshop",
    FLEXIBLE_READER.read,
    PlainShop,
    layouts=FLEXIBLE_READER.layouts,
    roles=FLEXIBLE_READER.roles,
)
PRINT_SHOP_SPECIFICATION = shop_specification("print-shop", load_print_shop, PrintShop)
