"""Published best values of public instances, for showing gaps. No solver sees them."""

import csv
import functools
from importlib import resources

from .specification import Instance


@functools.cache
def published_values() -> dict[str, float]:
    text = resources.files(__package__).joinpath("published.csv").read_text(encoding="utf-8")
    return {row["fingerprint"]: float(row["value"]) for row in csv.DictReader(text.splitlines())}


def published_value(instance: Instance) -> float | None:
    """An instance is known by its data, whatever its file is called."""
    return published_values().get(instance.fingerprint)
