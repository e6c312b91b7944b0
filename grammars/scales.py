"""The numbers that a range stands for, in equal steps or in equal ratios."""

import bisect
import functools
from decimal import Context, Decimal
from typing import NamedTuple

# Digits on either side of the point, and arithmetic that never rounds such numbers.
MAX_DIGITS = 100
EXACT = Context(prec=4 * MAX_DIGITS)
LEAST_SIGNIFICANT_DIGITS = 3


class LinearScale(NamedTuple):
    """`length` values from `low` in equal steps."""

    low: Decimal
    step: Decimal
    length: int

    def value(self, choice: int) -> Decimal:
        return EXACT.fma(choice, self.step, self.low)

    def text(self, choice: int) -> str:
        return f"{self.value(choice):f}"


class LogScale(NamedTuple):
    """`length` different values from `low` to `high` in equal ratios, but for rounding."""

    low: Decimal
    high: Decimal
    length: int
    whole: bool

    def value(self, choice: int) -> Decimal:
        return log_value(self, choice)

    def text(self, choice: int) -> str:
        return f"{self.value(choice).normalize(EXACT):f}"


Scale = LinearScale | LogScale


@functools.lru_cache(maxsize=1 << 16)
def log_value(scale: LogScale, choice: int) -> Decimal:
    """Decimal arithmetic gives the same digits on every machine."""
    low, high, length, whole = scale
    if choice in (0, length - 1):
        return high if choice else low
    ratio = EXACT.divide(high, low)
    fine = Context(prec=40 + abs(EXACT.subtract(ratio, 1).adjusted()))
    growth = fine.divide(fine.ln(ratio), length - 1)
    value = fine.multiply(low, fine.exp(fine.multiply(growth, choice)))
    if whole:
        # Where the ratio would advance by less than 1, the values count up.
        return max(value.to_integral_value(context=fine), EXACT.add(low, choice))
    # Enough digits to keep neighbours apart.
    return Context(prec=max(LEAST_SIGNIFICANT_DIGITS, 2 - growth.adjusted())).plus(value)


def choice_of(scale: Scale, number: Decimal) -> int | None:
    """The choice that gives this number, if any does."""
    choice = bisect.bisect_left(range(scale.length), number, key=scale.value)
    return choice if choice < scale.length and scale.value(choice) == number else None
