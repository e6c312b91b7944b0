"""The values of R's expressions, by R's rules for missing values and for mixed types."""

import math
import operator
import os
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any

from ...files.errors import InputError
from .syntax import Node

# Every value is a vector of booleans, floats or strings. None is NA.
Vector = list[Any]
Functions = Mapping[str, Callable[..., Vector]]
MAX_LENGTH = 1_000_000
NUMBER = re.compile(r"[-+]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?|inf(inity)?)", re.I)
SHORT_NAMES: dict[str, Vector] = {"T": [True], "F": [False], "pi": [math.pi]}


def as_text(item: Any) -> str:
    """R writes a number with an exponent if that is shorter, so 100000 is not "100000"."""
    if item is None or isinstance(item, bool):
        return {None: "NA", True: "TRUE", False: "FALSE"}[item]
    if isinstance(item, str) or math.isinf(item):
        return item if isinstance(item, str) else str(item).replace("inf", "Inf")
    number = Decimal(f"{item + 0.0:.15g}").normalize()
    mantissa, exponent = f"{number:e}".split("e")
    return min(f"{number:f}", f"{mantissa}e{int(exponent):+03}", key=len)


def as_number(item: Any) -> float | None:
    is_missing = item is None or (isinstance(item, str) and not NUMBER.fullmatch(item.strip()))
    return None if is_missing else float(item)


def as_logical(item: Any) -> bool | None:
    if isinstance(item, str):
        return {"true": True, "t": True, "false": False, "f": False}.get(item.lower())
    return None if item is None else bool(item)


def numeric(item: Any) -> Any:
    if isinstance(item, str):
        raise TypeError(f'"{item[:40]}" is text; as.numeric() makes a number of it')
    return item if item is None else float(item)


def combined(*vectors: Vector) -> Vector:
    """All items take the most general type among them."""
    items = [item for vector in vectors for item in vector]
    check_length(len(items))
    if any(isinstance(item, str) for item in items):
        return [item if item is None else as_text(item) for item in items]
    return list(map(numeric, items)) if any(type(item) is float for item in items) else items


def check_length(length: float) -> None:
    if length > MAX_LENGTH:
        raise ValueError(f"a vector or a text has at most {MAX_LENGTH:,} items")


def each(function: Callable[..., Any]) -> Callable[..., Vector]:
    """Item by item. Shorter vectors are repeated."""

    def apply(*vectors: Vector) -> Vector:
        length = max(map(len, vectors)) if all(vectors) else 0
        return [function(*(own[index % len(own)] for own in vectors)) for index in range(length)]

    return apply


def arithmetic(function: Callable[..., Any]) -> Callable[..., Vector]:
    def apply(*items: Any) -> float | None:
        numbers = list(map(numeric, items))
        try:
            result = math.nan if None in numbers else float(function(*numbers))
        except OverflowError:
            return math.inf
        except (ValueError, ZeroDivisionError):
            return None
        return None if math.isnan(result) else result

    return each(apply)


def comparison(function: Callable[[Any, Any], bool]) -> Callable[..., Vector]:
    """Beside a text, a number is compared as text: "10" < 9."""

    def apply(first: Any, second: Any) -> bool | None:
        if first is None or second is None:
            return None
        pair = combined([first, second])
        if isinstance(pair[0], str):
            pair = [(own.lower(), own.swapcase()) for own in pair]
        return function(*pair)

    return each(apply)


def logic(decisive: bool) -> Callable[..., bool | None]:
    """One operand that is `decisive` settles it, even if another is missing."""

    def apply(*items: Any) -> bool | None:
        truths = [as_logical(numeric(item)) for item in items]
        return decisive if decisive in truths else None if None in truths else not decisive

    return apply


def summary(function: Callable[[Vector], Any]) -> Callable[..., Vector]:
    def apply(*vectors: Vector, na_rm: Vector | None = None) -> Vector:
        items = [own for own in combined(*vectors) if own is not None or na_rm != [True]]
        return [None if None in items else function(items)]

    return apply


def among(items: Vector, table: Vector) -> Vector:
    both = combined(items, table)
    known = set(both[len(items) :])
    return [item in known for item in both[: len(items)]]


def sequence(first: Vector, last: Vector, by: Vector | None = None) -> Vector:
    low, high = numeric(first[0]), numeric(last[0])
    step = numeric(by[0]) if by else math.copysign(1, high - low)
    check_length(count := (high - low) / step + 1e-10)
    return [low + step * index for index in range(int(count) + 1)]


def paste(*vectors: Vector, sep: Vector | None = None, collapse: Vector | None = None) -> Vector:
    def joined(items: Any, separator: str) -> str:
        texts = list(map(as_text, items))
        check_length(sum(map(len, texts)) + len(texts) * len(separator))
        return separator.join(texts)

    given = [vector or [""] for vector in vectors] if any(vectors) else [[]]
    texts = each(lambda *items: joined(items, sep[0] if sep else " "))(*given)
    return [joined(texts, collapse[0])] if collapse else texts


def formatted(form: str, *items: Any) -> str:
    if re.search(r"%[-+ 0-9.]*([0-9]{4}|\*)", form):
        raise ValueError("the field is too wide")
    whole = (int(own) if type(own) is float and own.is_integer() else own for own in items)
    return form % tuple(whole)


def of_present(function: Callable[..., Any]) -> Callable[..., Vector]:
    return each(lambda *items: None if None in items else function(*items))


FUNCTIONS: dict[str, Any] = {
    "(": lambda vector: vector,
    "+": arithmetic(lambda a, b=0.0: a + b),
    "-": arithmetic(lambda a, b=None: -a if b is None else a - b),
    "*": arithmetic(operator.mul),
    "/": arithmetic(lambda a, b: a / b if b else a * math.inf),
    "%%": arithmetic(operator.mod),
    "%/%": arithmetic(operator.floordiv),
    **dict.fromkeys(("^", "**"), arithmetic(math.pow)),
    "==": comparison(operator.eq),
    "!=": comparison(operator.ne),
    "<": comparison(operator.lt),
    "<=": comparison(operator.le),
    ">": comparison(operator.gt),
    ">=": comparison(operator.ge),
    **dict.fromkeys(("&", "&&"), each(logic(False))),
    **dict.fromkeys(("|", "||"), each(logic(True))),
    "!": of_present(lambda item: not numeric(item)),
    "xor": of_present(lambda a, b: bool(numeric(a)) != bool(numeric(b))),
    "all": lambda *vectors: [logic(False)(*combined(*vectors))],
    "any": lambda *vectors: [logic(True)(*combined(*vectors))],
    "isTRUE": lambda vector: [len(vector) == 1 and vector[0] is True],
    "isFALSE": lambda vector: [len(vector) == 1 and vector[0] is False],
    "ifelse": each(lambda test, yes, no: None if test is None else yes if test else no),
    **dict.fromkeys(("%in%", "is.element"), among),
    **dict.fromkeys(("%!in%", "%not_in%"), lambda *both: [not own for own in among(*both)]),
    **dict.fromkeys(("c", "list"), combined),
    **dict.fromkeys((":", "seq"), sequence),
    "seq_len": lambda count: sequence([1.0], count, [1.0]),
    "length": lambda vector: [float(len(vector))],
    "is.na": each(lambda item: item is None),
    "is.null": lambda vector: [not vector],
    **dict.fromkeys(("as.numeric", "as.double"), each(as_number)),
    "as.integer": lambda vector: arithmetic(math.trunc)(list(map(as_number, vector))),
    "as.logical": each(as_logical),
    "as.character": of_present(as_text),
    "min": summary(min),
    "max": summary(max),
    "sum": summary(lambda items: math.fsum(map(numeric, items))),
    "pmin": arithmetic(min),
    "pmax": arithmetic(max),
    "round": lambda x, digits=(0.0,): arithmetic(lambda a, b: round(a, int(b)))(x, digits),
    "ceiling": arithmetic(math.ceil),
    "abs": arithmetic(abs),
    "log": lambda x, base=(math.e,): arithmetic(math.log)(x, base),
    **{
        name: arithmetic(getattr(math, name))
        for name in ("floor", "trunc", "sqrt", "exp", "log2", "log10")
    },
    "paste": paste,
    "paste0": lambda *vectors, collapse=None: paste(*vectors, sep=[""], collapse=collapse),
    "file.path": lambda *vectors: paste(*vectors, sep=["/"]),
    "sprintf": each(formatted),
    "startsWith": of_present(str.startswith),
    "endsWith": of_present(str.endswith),
    "tolower": of_present(str.lower),
    "toupper": of_present(str.upper),
    "nchar": of_present(lambda item: float(len(as_text(item)))),
    "nzchar": each(lambda item: item != ""),
    "grepl": lambda pattern, x, fixed=(): [
        own is not None
        and bool(re.search(re.escape(pattern[0]) if any(fixed) else pattern[0], own))
        for own in x
    ],
    "dirname": of_present(lambda path: os.path.dirname(path.rstrip("/")) or "."),  # noqa: PTH120
    "basename": of_present(lambda path: path.rstrip("/").rpartition("/")[2]),
}


def evaluate(node: Node, variables: Mapping[str, Any], functions: Functions = FUNCTIONS) -> Vector:
    """A variable may hold the error that reading it raises."""
    if node.kind == "value":
        return list(node.word)
    if name := variable_name(node):
        value = variables.get(name, SHORT_NAMES.get(name))
        if value is None or isinstance(value, InputError):
            raise value or node.error(f"{name} has no value; if it is text, put it in quotes")
        return list(value)
    if node.kind == "branch":
        chosen = node.parts[1 if holds(node.parts[0], variables, functions) else 2 :]
        return evaluate(chosen[0], variables, functions) if chosen else []
    if node.kind == "block" and len(node.parts) == 1:
        return evaluate(node.parts[0], variables, functions)
    check_supported(node, functions)
    arguments, keywords = [], {}
    for part in node.parts:
        if keyword := keyword_of(part):
            keywords[keyword.replace(".", "_")] = evaluate(part.parts[1], variables, functions)
        else:
            arguments.append(evaluate(part, variables, functions))
    try:
        return functions[node.word](*arguments, **keywords)
    except InputError:
        raise
    except (TypeError, ValueError, LookupError, ArithmeticError, OSError, re.error) as error:
        # Python's words for a call that does not fit would name our own functions.
        cause = "it does not take these arguments" if "argument" in str(error) else error
        raise node.error(f"cannot work out {node.word}: {cause}") from None


def holds(node: Node, variables: Mapping[str, Any], functions: Functions = FUNCTIONS) -> bool:
    """What is missing does not hold."""
    value = evaluate(node, variables, functions)
    if len(value) != 1 or (isinstance(value[0], str) and as_logical(value[0]) is None):
        raise node.error("a condition must be one TRUE or FALSE; compare with == or %in%")
    return bool(as_logical(value[0]))


def variable_name(node: Node) -> str | None:
    """`scenario$seed` is `seed`."""
    is_option = node.kind == "member" and node.parts[0][:2] == ("name", "scenario")
    return node.word if is_option or node.kind == "name" else None


def keyword_of(argument: Node) -> str | None:
    return variable_name(argument.parts[0]) if argument[:2] == ("call", "=") else None


def check_supported(node: Node, functions: Functions = FUNCTIONS) -> None:
    if node.kind == "call" and node.word in ("=", "<-"):
        remedy = "to compare, write ==, or < and - with a space between them"
        raise node.error(f"{node.word} assigns a value; {remedy}")
    if node.kind != "call" or node.word not in functions:
        what = {"call": f"the function {node.word}", "member": "$", "index": "[ ]"}
        cause = f"{what.get(node.kind, f'a {node.kind}')} needs R, which is not run"
        raise node.error(f"{cause}; write out the value")


def names_in(node: Node) -> list[str]:
    """Its variables. Raises if any part of it cannot be worked out."""
    if node.kind in ("name", "value"):
        return [node.word] if node.kind == "name" else []
    if node.kind != "branch":
        check_supported(node)
    # Where a function has no such keyword, = was meant to compare.
    takes_keywords = node.word[:1].isalpha()
    parts = (own.parts[1] if takes_keywords and keyword_of(own) else own for own in node.parts)
    return [name for part in parts for name in names_in(part)]
