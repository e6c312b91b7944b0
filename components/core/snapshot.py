"""Copies of the working solution that are saved and restored at the price of what changed."""

import math

from ..native.jit import inline, kernel
from ..native.structs import Struct
from .arrays import Ints
from .model import LOGGED_CHANGES, Model, copy_genes, overwrite


class Snapshot(Struct):
    genes: Ints
    cost: float
    # If `linked`, the genes were the working solution's when the model had these counts.
    linked: bool
    change_count: int
    changed_genes: int


def new_snapshot(model: Model) -> Snapshot:
    return Snapshot(genes=model.genes.copy(), cost=math.inf)


@inline
def log_is_cheaper(model: Model, snapshot: Snapshot) -> bool:
    changes = model.change_count - snapshot.change_count
    volume = model.changed_genes - snapshot.changed_genes + 16 * changes
    # Restoring logs as many changes as it reads, so half of the ring must be free.
    return snapshot.linked and changes < LOGGED_CHANGES // 2 and volume < len(model.genes)


@inline
def link(model: Model, snapshot: Snapshot) -> None:
    snapshot.linked = True
    snapshot.change_count, snapshot.changed_genes = model.change_count, model.changed_genes


@kernel
def save(model: Model, snapshot: Snapshot) -> None:
    if log_is_cheaper(model, snapshot):
        for change in range(snapshot.change_count, model.change_count):
            entry = model.changes[change & (LOGGED_CHANGES - 1)]
            copy_genes(model, snapshot.genes[entry[0] : entry[1]], model.genes[entry[0] : entry[1]])
    else:
        copy_genes(model, snapshot.genes, model.genes)
    snapshot.cost = model.cost
    link(model, snapshot)


@kernel
def restore(model: Model, snapshot: Snapshot) -> None:
    if log_is_cheaper(model, snapshot):
        for change in range(snapshot.change_count, model.change_count):
            entry = model.changes[change & (LOGGED_CHANGES - 1)]
            overwrite(model, snapshot.genes, int(entry[0]), int(entry[1]))
    else:
        overwrite(model, snapshot.genes, 0, len(model.genes))
    model.cost = snapshot.cost
    link(model, snapshot)
