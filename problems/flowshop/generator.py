"""Random flow shops and due dates, and their files."""

import numpy as np

from ...files.text import FilePath
from ..dates import base_instance, dates_text
from ..shop.formats.generators import checked_shape, lines_text
from .instance import MAKESPAN, FlowInstance
from .reader import flow_reader

CORRELATIONS = {"taillard": 0.0, "correlated": 0.5}


def generate_flow(kind: str, jobs: int, seed: int, machines: int | None) -> FlowInstance:
    """Times from 1 to 99: independent as in Taillard (1993), or correlated as in Watson et al.
    (2002)."""
    machines = checked_shape(jobs, machines, min(20, 2 + jobs // 4))
    rng = np.random.default_rng([seed, jobs, machines])
    times = rng.integers(1, 100, (jobs, machines))
    if CORRELATIONS[kind]:
        width = round(CORRELATIONS[kind] * 98)
        means = rng.integers(1, 100 - width) + rng.integers(0, width + 1, machines)
        spread = (2 * rng.random((jobs, 1)) - 1) * rng.integers(1, 6, machines)
        times = np.clip(np.rint(means + spread) + rng.integers(-2, 3, times.shape), 1, 99).astype(
            int
        )
    return dated(f"{kind}{jobs}x{machines}-{seed}", times, seed)


def dated(name: str, times: np.ndarray, seed: int) -> FlowInstance:
    """Due dates between 30% and 90% of a bound on the makespan (Potts and Van Wassenhove 1982)."""
    bound = max(times.sum(axis=0).max(), times.sum(axis=1).max())
    due = np.random.default_rng(seed).uniform(0.3, 0.9, len(times)) * bound
    return FlowInstance(name, times, {"due": due.astype(int).tolist()})


def add_due_dates(path: FilePath, seed: int) -> FlowInstance:
    plain = base_instance(flow_reader(MAKESPAN).read(path), path)
    return dated(f"{plain.name}-{seed}", plain.times, seed)


def flow_text(instance: FlowInstance) -> str:
    return lines_text([list(instance.times.shape), *instance.times.T.tolist()]) + dates_text(
        instance.dates
    )
