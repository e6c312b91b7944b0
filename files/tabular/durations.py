"""Lengths of time, in cells and in titles: 1:30, 0:01:30, 90 min, 1h 30m, "Duration (min)"."""

import re
from typing import NamedTuple

UNIT_WORDS = {
    "milliseconds": (0.001, "ms|msecs?|milliseconds?"),
    "seconds": (1, "s|secs?|seconds?|sek|sekunden?|secondes?|segundos?"),
    "minutes": (60, "m|mn|mins?|minut(es?|en|os?|i)|мин|минуты?|分钟?|m?m:ss"),
    "hours": (3600, "h|hrs?|hours?|std|stunden?|heures?|horas?|ч|часы?|小时|h?h:mm(:ss)?"),
    "days": (86_400, "d|days?|tage?|jours?|d[ií]as?"),
    "weeks": (604_800, "wks?|weeks?|wochen?"),
}
CLOCK_TIME = re.compile(
    r"(?:([0-9]{1,4}) days?,? )?([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?([.,][0-9]{1,9})?"
)
# A comma before three digits may mark thousands.
AMOUNT_OF_TIME = re.compile(r"([0-9]{1,9}(?:\.[0-9]{1,15}|,[0-9]{1,2})?) ?([^\W\d]{1,12})\.? ?")


class CellDuration(NamedTuple):
    """The `unit` of 1:30 is not known: it is 1.5 of hours or of minutes."""

    amount: float
    unit: str


def known_unit(word: str) -> str:
    """Its name in `UNIT_WORDS`, or nothing."""
    bare = word.casefold().strip(". ").removeprefix("in ")
    return next((name for name, (_, words) in UNIT_WORDS.items() if re.fullmatch(words, bare)), "")


def converted_time(amount: float, unit: str, wanted: str) -> float:
    return amount if unit == wanted else amount * UNIT_WORDS[unit][0] / UNIT_WORDS[wanted][0]


def cell_duration(cell: str) -> CellDuration | None:
    if clock := CLOCK_TIME.fullmatch(cell):
        days, first, second, third = (int(part or 0) for part in clock.groups()[:4])
        fraction = float((clock[5] or "0").replace(",", "."))
        if clock[1] or clock[4]:
            return CellDuration(
                24 * days + first + second / 60 + (third + fraction) / 3600, "hours"
            )
        return CellDuration(first + (second + fraction) / 60, "minutes" if clock[5] else "")
    found = list(AMOUNT_OF_TIME.finditer(text := cell[:60].removeprefix("PT")))
    parts = [(float(match[1].replace(",", ".")), known_unit(match[2])) for match in found]
    if not parts or "".join(match[0] for match in found) != text or not all(u for _, u in parts):
        return None
    unit = parts[-1][1]
    return CellDuration(sum(converted_time(*part, unit) for part in parts), unit)


def title_unit(title: str) -> str:
    """As it is spelt in "Duration (min)", "duration_min", "RunMinutes" or "Hours per lot". Brackets
    may hold a unit that we do not know."""
    if bracketed := re.search(r"[(\[]([^()\[\]]{1,20})[)\]]$", title):
        return bracketed[1].strip()
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[-60:]).lower())
    # In "Std time" and "Min time" they mean something else.
    likely = [*words[-1:], *(word for word in words if len(word) > 4)]
    return next((word for word in likely if word != "std" and known_unit(word)), "")
