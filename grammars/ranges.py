"""Reads a range of numbers, and refuses text that only just fails to be one."""

import math
import re
from decimal import Decimal

from ..files.errors import quoted
from .grammar import Place, Rule
from .scales import EXACT, MAX_DIGITS, LinearScale, LogScale

MAX_RANGE_VALUES = 10**15
VALUES_PER_DECADE = 10
# How much of the text around a range is looked at.
REACH = 200

FORMS = "write 1..10, 0..1 step 0.25, 1e-3..1 log or 1e-3..1 log 7"
# What must not follow a range, and why.
NEAR_MISSES = [
    (re.compile(pattern, re.IGNORECASE), cause)
    for pattern, cause in (
        (r"\.[0-9]|_[0-9_]|,0[0-9]", "its last number is malformed; write it as 1000 or 0.5"),
        (r"e(?![-+]?[<\"']|-[0-9]+\.\.-|[a-df-z_])", "its exponent is malformed; write it as 1e-3"),
        (r"\s*(step(?![a-z_])|(log|logarithmic|logscale)(?![a-z_]|[ \t]*\())", FORMS),
        (r"\s*[,;(\[]\s*(step\s+[-+.0-9]|log(\s+[0-9]|\s*([|#\n]|$)))|\s+\(log\)", FORMS),
        (r"\s*(s[tep]{2,4}s?|step_?size|stride|by|inc\w*|lg|ln)[\s=:]*[-+]?\.?[0-9]", FORMS),
        (r":\.?[0-9]*\.[0-9]", FORMS),
    )
]


def read_range(token: str, before: str, after: str, place: Place) -> list[str | Rule]:
    """The range as a rule, between any characters at its edges that are ordinary text."""
    lead, text, trail = without_edges(token.replace("\N{MINUS SIGN}", "-"), before)
    if cause := near_miss(text, before + lead, trail + after):
        raise place.error(
            f"{quoted(text)} is not quite a range: {cause}; or quote what is meant as text"
        )
    first, rest = text.split("..", 1)
    last, *options = rest.split()
    low, high = (range_number(word, place) for word in (first.strip(), last))
    amount = range_number(options[1], place) if options[1:] else None
    if high < low:
        remedy = "; quote an exponent that is meant as text" * ("e" in (first + last).lower())
        raise place.error(f"a range goes from its lower end to its upper end; swap them{remedy}")
    scale = (
        log_scale(low, high, amount, place)
        if options and options[0].lower() == "log"
        else linear_scale(low, high, amount, place)
    )
    if scale.length == 1 and re.match(",[0-9]", after):
        raise place.error("a number in a range has no comma; write it as 1500 or 0.5")
    # With a zero before its point, the name reads the same wherever it is written out again.
    name = re.sub(r"^\.", "0.", " ".join(text.split())).replace("...", "..0.")
    return [lead, Rule(name, place, numbers=scale, depth=0), trail]


def without_edges(text: str, before: str) -> tuple[str, str, str]:
    """Sets apart the plus of x+1..3, the mantissa of 1e-5..-1 and the full stop of 1..3."""
    lead = trail = ""
    signed = re.search(r"\.\.\s*\+", text) and not re.search(r"[\w>)\]]", before.rstrip()[-1:])
    if text.startswith("+") and not signed:
        lead, text = "+", text[1:]
    if powers := re.fullmatch(r"([0-9.]+[eE])(-[0-9]+\s*\.\.\s*-[0-9]+(\s+\w+\s+[0-9]+)?)", text):
        lead, text = lead + powers[1], powers[2]
    if text.endswith(".") and not re.search(r"\.|[eE]-", text[:-1].replace("..", " ")):
        text, trail = text[:-1], "."
    return lead, text, trail


def near_miss(text: str, before: str, after: str) -> str | None:
    if "..." in text and not re.match(r"[-+]?\.[0-9]+\.\.\.[0-9]", text):
        return "three dots are ambiguous; write 0..5 or 0..0.5"
    if before.endswith(("\N{EN DASH}", "\N{EM DASH}")):
        return "a dash stands before it; write a minus as -"
    if text.lower().endswith("log") and re.match(r"[ \t]+[^\W\d]", after):
        return FORMS
    power = re.search(r"[0-9](\^|\*\*|/|[dD])$", before[-3:])
    if (power and after.startswith(power[1])) or (
        re.search("step|log", text.lower()) and re.match(r"(\^|\*\*|/)-?[0-9]|%", after)
    ):
        return "its numbers cannot be calculated; write them as 0.25 or 1e-3"
    return next((cause for pattern, cause in NEAR_MISSES if pattern.match(after)), None)


def range_number(word: str, place: Place) -> Decimal:
    # Decimal refuses a huge exponent in words of its own.
    if len(word.lower().partition("e")[2]) < 9:
        number = Decimal(word)
        if number.adjusted() < MAX_DIGITS and last_digit(number) >= -MAX_DIGITS:
            return number
    raise place.error(
        f"a number in a range has at most {MAX_DIGITS} digits on either side of its point;"
        f" shorten {quoted(word)}"
    )


def last_digit(*numbers: Decimal) -> int:
    """The power of ten of the finest digit written, and at most that of the units."""
    return min(0, *(int(number.as_tuple().exponent) for number in numbers))


def linear_scale(low: Decimal, high: Decimal, step: Decimal | None, place: Place) -> LinearScale:
    """With no step, the last digit written counts up: 0.10..0.50 goes in hundredths."""
    step = EXACT.scaleb(1, last_digit(low, high)) if step is None else step
    if step <= 0:
        raise place.error("a range goes in steps above 0; write a step such as 2 or 0.25")
    length = int(EXACT.divide_int(EXACT.subtract(high, low), step)) + 1
    if length > MAX_RANGE_VALUES:
        raise place.error(
            f"a range has at most {MAX_RANGE_VALUES:,} values; use a larger step, or log"
        )
    return LinearScale(low, step, length)


def log_scale(low: Decimal, high: Decimal, count: Decimal | None, place: Place) -> LogScale:
    """Ends that are written as whole numbers give whole numbers."""
    if not 0 < low < high:
        raise place.error("a logarithmic range has two different ends above 0, as in 1e-3..1 log")
    whole = last_digit(low, high) == 0
    most = min(int(high) - int(low) + 1, MAX_RANGE_VALUES) if whole else MAX_RANGE_VALUES
    if count is None:
        steps = round(VALUES_PER_DECADE * math.log10(EXACT.divide(high, low)))
        return LogScale(low, high, min(max(steps, VALUES_PER_DECADE) + 1, most), whole)
    if count != int(count) or not 2 <= count <= most:
        remedy = f"; for fractions, write the lower end as {low:f}.0" * (whole and count > most)
        raise place.error(f"after log comes the number of values, from 2 to {most:,}{remedy}")
    return LogScale(low, high, int(count), whole)
