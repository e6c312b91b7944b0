"""A blocking job shop (Lange and Werner 2019): reader, generator and file."""

import math
import random
from fractions import Fraction
from typing import Any

from ...files.text import FilePath
from ..dates import Dates, array_dates, base_instance, check_dates, dates_text
from ..shop.formats.generators import by_job, generate_jobshop, jobshop_text
from ..shop.formats.jobshop import (
    JOBSHOP_READER,
    MATRICES_LAYOUT,
    OPERATIONS_LAYOUT,
    PAIRS_LAYOUT,
    array_routes,
    matrices_shop,
    pairs_shop,
    routes_instance,
)
from ..shop.formats.reading import ShopPage
from ..shop.formats.routings import operation_rows
from ..shop.instance import ShopInstance
from ..specification import FileLayout, Instance, fingerprint_of

DUE_DATE_FACTOR = Fraction(6, 5)


class BlockingInstance(Instance):
    """With due dates the objective is the total tardiness, and without them the makespan."""

    def __init__(self, name: str, shop: ShopInstance, dates: Dates) -> None:
        self.name, self.shop, self.size, self.dates = name, shop, shop.size, dates
        self.jobs, self.terms, self.scale = by_job(shop), shop.terms, shop.scale
        self.reading, self.notes = shop.reading, shop.notes
        check_dates(dates, len(self.jobs), shop.source)
        self.releases, self.due = dates.get("release", [0] * len(self.jobs)), dates.get("due")
        pairs = [pair for operation in shop.operations for pair in operation.times.items()]
        self.machines, self.times = [machine for machine, _ in pairs], [time for _, time in pairs]
        self.fingerprint = fingerprint_of(shop.fingerprint, self.releases, self.due)

    def contents(self) -> str:
        return self.shop.contents() + "".join(f", {kind} dates" for kind in self.dates)

    def __repr__(self) -> str:
        return f"<blocking job shop {self.name!r}: {len(self.jobs)} jobs, {self.size} operations>"


def blocking_from_arrays(source: Any) -> BlockingInstance:
    if isinstance(source, BlockingInstance):
        return source
    shop = routes_instance("", array_routes(source))
    return BlockingInstance("unnamed", shop, array_dates(source))


def blocking_of_table(page: ShopPage) -> BlockingInstance:
    routings = operation_rows(page, dates=("release", "due"))
    return BlockingInstance(page.name, routings.shop(page.name), routings.dates)


def blocking_of_numbers(page: ShopPage, shop: ShopInstance) -> BlockingInstance:
    return BlockingInstance(page.name, shop, page.block.dates())


BLOCKING_READER = JOBSHOP_READER._replace(
    problem="a blocking job shop",
    roles=(*JOBSHOP_READER.roles, "release", "due"),
    from_values=blocking_from_arrays,
    table_layouts=[FileLayout(*OPERATIONS_LAYOUT, blocking_of_table)],
    number_layouts=[
        FileLayout(*PAIRS_LAYOUT, lambda page: blocking_of_numbers(page, pairs_shop(page))),
        FileLayout(*MATRICES_LAYOUT, lambda page: blocking_of_numbers(page, matrices_shop(page))),
    ],
)


def with_dates(name: str, shop: ShopInstance, seed: int) -> BlockingInstance:
    """The paper's equation 1: releases that make the jobs overlap, and tight due dates."""
    plain, rng = BlockingInstance(name, shop, {}), random.Random(seed)
    work = [sum(plain.times[operation] for operation in job) for job in plain.jobs]
    releases = [rng.randint(0, 2 * min(work)) for _ in work]
    due = [
        release + math.ceil(DUE_DATE_FACTOR * own)
        for release, own in zip(releases, work, strict=True)
    ]
    return BlockingInstance(name, shop, {"release": releases, "due": due})


def generate_blocking(kind: str, jobs: int, seed: int, machines: int | None) -> BlockingInstance:
    shop = generate_jobshop(kind, jobs, seed, min(jobs, 10) if machines is None else machines)
    return with_dates(shop.name.replace("taillard", "blocking"), shop, seed)


def add_blocking_dates(path: FilePath, seed: int) -> BlockingInstance:
    plain = base_instance(BLOCKING_READER.read(path), path)
    return with_dates(f"{plain.name}-{seed}", plain.shop, seed)


def blocking_text(instance: BlockingInstance) -> str:
    return jobshop_text(instance.shop) + dates_text(instance.dates)
