"""A user's function means the same compiled as in Python, and says where it fails."""

import linecache

import numpy as np
import pytest

from heursmith import InputError
from heursmith.components.core.arrays import Ints
from heursmith.components.native.hooks import Hooks
from heursmith.components.native.jit import glue
from heursmith.components.native.structs import Struct, hooked
from heursmith.evaluators.running.runtime import located_errors
from heursmith.plugins.checking.arithmetic import Faithful
from heursmith.plugins.checking.faults import running_plainly

HEAD = """\
import heapq
from typing import NamedTuple
import numpy as np
class Pair(NamedTuple):
    low: int
    high: int
class Late(Exception):
    def __init__(self, days):
        super().__init__(f"{days} days late")
def function(a):
"""
LARGE = [90_000, 50_000, 70_000]
HUGE = [2_100_000_000] * 3
TIES = [index * 7 % 3 for index in range(60)]
STABLE = sum(k * i for k, i in enumerate(sorted(range(60), key=TIES.__getitem__)))


@glue
def given(numbers):
    raise NotImplementedError


class Caller(Struct):
    numbers: Ints

    @hooked
    def call(self) -> int:
        return given(self.numbers)


def defined(body, source=True):
    text, scope = HEAD + "".join(f"    {line}\n" for line in body.split("\n")), {}
    name = "<cell>" if source else "<string>"
    if source:
        linecache.cache[name] = (len(text), None, text.splitlines(keepends=True), name)
    exec(compile(text, name, "exec"), scope)
    return scope["function"]


def compiled(function, numbers, **options):
    with located_errors():
        kernel = Hooks({given: function}, **options)(Caller.call)
        return kernel(Caller(numbers=np.array(numbers, np.int32)))


def plain(function, numbers, thorough=True):
    with running_plainly():
        return Faithful(thorough=thorough)(function)(np.array(numbers))


@pytest.mark.parametrize(
    ("body", "numbers", "value"),
    [
        ("return (a[1:] * a[:-1] - a[1:]).sum()", LARGE, 7_999_880_000),
        ("return np.square(a).sum() + np.multiply(a, a)[0]", LARGE, 23_600_000_000),
        ("return (a + a)[0]", HUGE, 4_200_000_000),
        ("b = a.copy()\nfor _ in range(2):\n    b = b + a\nreturn b[0]", LARGE, 270_000),
        ("n = a[0] > 0\nn += a[1] > 0\nreturn n + ((a[0] > 0) + (a[2] > 0))", LARGE, 4),
        ("return (np.argsort(a) * np.arange(len(a))).sum()", TIES, STABLE),
        ("return (a.argsort(kind='stable') * np.arange(len(a))).sum()", TIES, STABLE),
        ("n = 0\nfor x in (a[0], 1, a.max()):\n    n += x\nreturn n", LARGE, 180_001),
        ("p = Pair(0, 0)\nfor x in a:\n    p = Pair(x, p.high + x)\nreturn p[1]", LARGE, 210_000),
        ("h = [(10**6, 0)]\nheapq.heappush(h, (a[1], 1))\nreturn h[0][0]", LARGE, 50_000),
        ("return min(2**63 - 1, a[0])", LARGE, 90_000),
    ],
)
def test_both_give_the_right_value(body, numbers, value):
    function = defined(body)
    assert (compiled(function, numbers), plain(function, numbers)) == (value, value)
    assert plain(function, numbers, thorough=False) == value


def test_a_sum_past_64_bits_is_an_error_at_its_line():
    function = defined("n = 0\nfor x in a:\n    n += x * x\nreturn n")
    with pytest.raises(InputError, match=r":13: OverflowError: .* 64 bits"):
        compiled(function, HUGE, checks_overflow=True)
    with pytest.raises(InputError, match=r":13: .*OverflowError: .* 64 bits"):
        plain(function, HUGE)


@pytest.mark.parametrize(
    "whole", ["(a * a).sum()", "np.sum(a**2)", "sum(a * a)", "(a * a * a)[0]", "np.prod(a)"]
)
def test_arrays_do_not_wrap_around_unnoticed(whole):
    with pytest.raises(InputError, match=r":11: .*OverflowError"):
        plain(defined(f"return {whole}"), HUGE)


@pytest.mark.parametrize(
    ("statement", "source", "message"),
    [
        ("raise ValueError(f'{a[0] / 7:.1f} of {a}')", True, r"ValueError: 0\.4 of \[3 4\]"),
        ("raise KeyError('%d and %s' % (a[0], a[1] / 8))", True, r"KeyError: '3 and 0\.5'"),
        ("raise Late(days=a[1])", True, "Late: 4 days late"),
        ("return a[2:].max()", True, "ValueError: zero-size array .*"),
        ("raise Late(2)", True, "Late: 2 days late"),
        ("assert a[0] > 5, 'only ' + str(a[0])", True, "AssertionError: only 3"),
        ("raise ValueError(f'only {a[0]}')", False, "ValueError: only 3"),
        ("raise Late(7)", False, "Late: 7"),
    ],
)
def test_an_exception_has_its_line_and_message_from_the_cache_too(statement, source, message):
    for _ in range(2):
        function = defined(f"if a[0] == 3:\n    {statement}\nreturn 0", source)
        with pytest.raises(InputError, match=f">:12: {message}$"):
            compiled(function, [3, 4])
