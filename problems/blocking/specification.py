"""The blocking job shop's part of a solver."""

from ...components.core.arrays import Ints
from ...components.core.model import UNKNOWN
from ...files.tables import csv_text
from ...files.text import FilePath
from ..solutions import named_operations, solution_rows
from ..specification import Solution, Specification
from ..terms import described_operations, operations_csv
from .instance import BLOCKING_READER, BlockingInstance
from .model import Blocking
from .validator import stays, validate_blocking


def blocking_solution(shop: Blocking) -> Solution:
    shop.evaluate(shop.genes)
    pairs = zip(shop.instance.machines, shop.starts.tolist(), strict=True)
    operations = [{"machine": machine, "start": start} for machine, start in pairs]
    return described_operations(shop.instance.terms, operations)


def restore_blocking(shop: Blocking, solution: Solution, genes: Ints) -> float:
    held = stays(shop.instance, solution)
    genes[:] = sorted(range(shop.size), key=lambda operation: held[operation][2:])
    return UNKNOWN


def blocking_csv(instance: BlockingInstance, solution: Solution) -> str:
    header, held = ("machine", "start", "end", "leave"), stays(instance, solution)
    if instance.terms.operations:
        return operations_csv(instance.terms, header, [stay[1:] for stay in held])
    return csv_text(("job", *header), ((job + 1, *rest) for job, *rest in held))


def read_stays(instance: BlockingInstance, path: FilePath) -> Solution:
    if instance.terms.operations:
        return named_operations(path)
    rows = solution_rows(path, ["job", "machine", "start"])
    return {"operations": sorted(rows, key=lambda row: (row["job"] or 0, row["start"] or 0))}


BLOCKING_SPECIFICATION = Specification(
    "blocking-jobshop",
    BLOCKING_READER.read,
    Blocking,
    blocking_solution,
    restore_blocking,
    validate_blocking,
    {".csv": blocking_csv},
    layouts=BLOCKING_READER.layouts,
    roles=BLOCKING_READER.roles,
    read_solution=read_stays,
)
