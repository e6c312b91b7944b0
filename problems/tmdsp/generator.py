"""Random TMDSP instances, and their files."""

import math

import numpy as np

from ...files.errors import InputError
from .instance import COUNTS, FleetInstance
from .reader import fleet_from_arrays

KINDS = ("fleet", "loose", "tight")
WEEK = 672
MAX_SESSIONS = 50_000_000


def generate_fleet(kind: str, jobs: int, seed: int, machines: int | None) -> FleetInstance:
    machines = (
        (max(5, jobs // 3) if kind == "fleet" else min(30, max(5, jobs // 5)))
        if machines is None
        else machines
    )
    if (
        not (1 <= jobs <= COUNTS["jobs"] and 1 <= machines <= COUNTS["machines"])
        or jobs * (120 if kind == "fleet" else 10 * machines) > MAX_SESSIONS
    ):
        raise InputError(
            f"size and machines must be at least 1, and give at most {MAX_SESSIONS:,} sessions"
        )
    rng = np.random.default_rng([seed, jobs, machines, KINDS.index(kind)])
    sections = (
        commuters(rng, jobs, machines)
        if kind == "fleet"
        else synthetic(rng, jobs, machines, kind == "tight")
    )
    return fleet_from_arrays(
        sections | {"jobs": jobs, "machines": machines, "minimum_load": 0},
        f"{kind}{jobs}x{machines}-{seed}",
    )


def rush_hours(rng: np.random.Generator, count: int, periods: int) -> np.ndarray:
    return (rng.normal(rng.choice([0.25, 0.75], count), 0.1) * periods).astype(np.int64) % periods


def distinct_sessions(job: np.ndarray, period: np.ndarray, machine: np.ndarray) -> np.ndarray:
    shape = (job.max() + 1, period.max() + 1, machine.max() + 1)
    return np.column_stack(
        np.unravel_index(np.unique(np.ravel_multi_index((job, period, machine), shape)), shape)
    )


def commuters(rng: np.random.Generator, jobs: int, machines: int) -> dict[str, object]:
    """Cars that drive near home in a week of quarter hours, some often and some rarely."""
    job = np.repeat(np.arange(jobs), np.ceil(rng.gamma(1.5, 70, jobs)).astype(np.int64))
    period = rng.integers(7, size=len(job)) * 96 + rush_hours(rng, len(job), 96)
    machine = (rng.integers(machines, size=jobs)[job] + rng.integers(40, size=len(job))) % machines
    sessions = distinct_sessions(job, period, machine)
    slots = np.unique(sessions[:, 2] * WEEK + sessions[:, 1])
    rates = np.round(rng.lognormal(1.5, 0.8, len(slots)), 1) + 1
    offers = np.column_stack([slots // WEEK, slots % WEEK, rates, rng.integers(50, 91, len(slots))])
    use = np.minimum(np.round(rng.lognormal(2.3, 0.9, len(sessions)), 1) + 0.1, 50)
    return {
        "periods": WEEK,
        "machine_periods": offers,
        "loads": rng.choice([30, 60, 144, 400], jobs),
        "jobs_periods": np.column_stack([sessions, use]),
        "global_capacity": 4_500_000,
        "maximum_num_jobs_per_period": math.ceil(jobs / 500),
    }


def synthetic(rng: np.random.Generator, jobs: int, machines: int, tight: bool) -> dict[str, object]:
    """After the paper's two synthetic sets: long jobs, on machines that are often absent."""
    periods = 10 if jobs <= 20 else 50
    present = rng.random((machines, periods)) < (0.3 if tight else 0.8)
    present[0] = True
    machine, period = np.nonzero(present)
    capacities = rng.integers(30, 41 if tight else 81, len(machine))
    offers = np.column_stack([machine, period, rng.integers(1, 6, len(machine)) / 10, capacities])
    job = np.repeat(np.arange(jobs), max(1, machines * periods // 5))
    machine = rng.integers(machines, size=len(job))
    machine[:: len(job) // jobs] = 0
    sessions = distinct_sessions(job, rush_hours(rng, len(job), periods), machine)
    sessions = sessions[present[sessions[:, 2], sessions[:, 1]]]
    return {
        "periods": periods,
        "machine_periods": offers,
        "loads": rng.integers(50, 71, jobs),
        "jobs_periods": np.column_stack([sessions, rng.integers(2, 7, len(sessions))]),
        "global_capacity": 100 if tight else 100_000,
        "maximum_num_jobs_per_period": math.ceil(jobs / 2),
    }


def fleet_text(instance: FleetInstance) -> str:
    sessions = instance.sessions
    firsts = np.unique(
        sessions["machine"] * instance.periods + sessions["period"], return_index=True
    )[1]

    def rows(keys: tuple[str, ...], chosen: object) -> str:
        columns = (sessions[key][chosen].tolist() for key in keys)
        return "\n".join(map("{} {} {} {}".format, *columns))

    sections = {
        "periods": instance.periods,
        "machines": instance.machine_count,
        "machine_periods": rows(("machine", "period", "rate", "capacity"), firsts),
        "jobs": instance.job_count,
        "loads": "\n".join(map(str, instance.loads.tolist())),
        "jobs_periods": rows(("job", "period", "machine", "use"), slice(None)),
        "global_capacity": instance.capacity,
        "maximum_num_jobs_per_period": instance.limit,
        "minimum_load": instance.minimum_load,
    }
    return "\n".join(f"{name}\n{body}\n" for name, body in sections.items())
