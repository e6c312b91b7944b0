"""The settings of the searches over a grammar."""

import dataclasses
from dataclasses import dataclass, field
from typing import Any

from ..files.arguments import checked_choice, checked_number


def setting(default: Any, low: float = 1, high: float = 100_000) -> Any:
    return field(default=default, metadata={"range": (low, high)})


@dataclass(frozen=True)
class SearchSettings:
    # All methods. `population` is the number of random texts that a search begins with.
    population: int = setting(100, 2)
    generations: int | None = setting(None, 0, 10**9)
    max_depth: int = setting(17, 1, 100)
    elites: int = setting(8)
    # The share of the births that have no parents.
    immigration: float = setting(0.0, 0, 1)
    tournament: int = setting(3)
    crossover_rate: float = setting(0.9, 0, 1)
    codon_bits: int = setting(8, 1, 32)
    wraps: int = setting(3, 0, 100)
    # Racing: the challengers of each generation, and the most trials that one must get through.
    brood: int = setting(16)
    window: int = setting(24)
    # Niches and formulas: the share of the mothers that are drawn from the niches, and the children
    # of which a surrogate picks one.
    niches: float = setting(0.3, 0, 1)
    screening: int = setting(1, 1, 1000)
    # Studies: at how many shorter budgets the search goes on; by default, as the work suggests.
    rungs: int | None = setting(None, 0, 6)
    # Classic, random and formulas: the trials that score a text.
    trials: int = setting(4)
    # Formulas.
    max_terms: int | None = setting(None, 1, 500)
    # The samples in each generation of a tuner of constants.
    tuning: int = setting(16, 0, 1000)
    # Classic.
    bit_flip_rate: float = setting(0.01, 0, 1)
    initialisation: str = field(default="sensible", metadata={"choices": ("sensible", "random")})


def search_settings(values: dict[str, Any]) -> SearchSettings:
    fields = {field.name: field for field in dataclasses.fields(SearchSettings)}
    for name, value in values.items():
        checked_choice("search setting", name, fields)
        rule = fields[name].metadata
        if "choices" in rule:
            checked_choice(name, value, rule["choices"])
        else:
            checked_number(
                name, value, float if fields[name].type is float else int, *rule["range"]
            )
    return SearchSettings(**values)
