"""The common server's part of a solver."""

import math

import numpy as np

from ...components.core.arrays import Ints
from ...files.tables import csv_text
from ...files.text import FilePath
from ..solutions import in_order_of, solution_rows
from ..specification import Solution, Specification
from .instance import ServerInstance, load_server
from .model import Server, follow_genes
from .validator import placed_jobs, validate_jobs


def server_solution(server: Server) -> Solution:
    follow_genes(server, server.genes, 0, math.inf)
    machines = dict(zip(*server.genes.reshape(2, -1).tolist(), strict=True))
    return {
        "jobs": [
            {"machine": machines[job], "start": start}
            for job, start in enumerate(server.starts.tolist())
        ]
    }


def restore_jobs(server: Server, solution: Solution, genes: Ints) -> float:
    placed = sorted(placed_jobs(server.instance, solution), key=lambda entry: entry[2:])
    jobs, machines, *_ = zip(*placed, strict=True)
    genes[:] = [*jobs, *np.unique(machines, return_inverse=True)[1]]
    return follow_genes(server, genes, 0, math.inf)


def server_csv(instance: ServerInstance, solution: Solution) -> str:
    return csv_text(
        ("job", "machine", "setup_start", "start", "end"), sorted(placed_jobs(instance, solution))
    )


def read_jobs(instance: ServerInstance, path: FilePath) -> Solution:
    rows = in_order_of("job", solution_rows(path, ["job", "machine", "start"]), 0)
    return {"jobs": [{"machine": row["machine"], "start": row["start"]} for row in rows]}


SERVER_SPECIFICATION = Specification(
    "common-server",
    load_server,
    Server,
    server_solution,
    restore_jobs,
    validate_jobs,
    {".csv": server_csv},
    read_solution=read_jobs,
)
