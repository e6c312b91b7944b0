"""A blocking job shop (Lange and Werner 2019): reader, generator and file."""

import math
import os
import random
from fractions import Fraction
from typing import Any

from ...files.text import FilePath, plain_name
from ..dates import Dates, array_dates, check_dates, dates_text, split_dates
from ..shop.formats.generators import by_job, generate_jobshop, jobshop_text
from ..shop.formats.jobshop import array_routes, read_routes, routes_instance
from ..shop.formats.rows import read_shop_text
from ..shop.instance import MAX_OPERATIONS, OPERATIONS_LIMIT, ShopInstance
from ..specification import Instance, fingerprint_of

DUE_DATE_FACTOR = Fraction(6, 5)


class BlockingInstance(Instance):
    """With due dates the objective is the total tardiness, and without them the makespan."""

    def __init__(self, name: str, shop: ShopInstance, dates: Dates) -> None:
        self.name, self.shop, self.size, self.dates = name, shop, shop.size, dates
        self.jobs = by_job(shop)
        check_dates(dates, len(self.jobs), shop.source)
        self.releases, self.due = dates.get("release", [0] * len(self.jobs)), dates.get("due")
        pairs = [pair for operation in shop.operations for pair in operation.times.items()]
        self.machines, self.times = [machine for machine, _ in pairs], [time for _, time in pairs]
        self.fingerprint = fingerprint_of(shop.fingerprint, self.releases, self.due)

    def __repr__(self) -> str:
        return f"<blocking job shop {self.name!r}: {len(self.jobs)} jobs, {self.size} operations>"


def load_blocking(source: Any) -> BlockingInstance:
    if isinstance(source, BlockingInstance):
        return source
    if not isinstance(source, str | os.PathLike):
        return BlockingInstance(
            "unnamed", routes_instance("", array_routes(source)), array_dates(source)
        )
    text = read_shop_text(source, 2 * MAX_OPERATIONS, OPERATIONS_LIMIT, per_job=2)
    body, dates = split_dates(text, source)
    routes = read_routes(body, source, "a blocking job shop")
    return BlockingInstance(plain_name(source).stem, routes_instance("", routes, source), dates)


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
    plain = load_blocking(path)
    return with_dates(f"{plain.name}-{seed}", plain.shop, seed)


def blocking_text(instance: BlockingInstance) -> str:
    return jobshop_text(instance.shop) + dates_text(instance.dates)
