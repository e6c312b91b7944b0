"""Each Hooks stands for a new process: it compiles, or loads, its own copy of a function."""

import enum
import errno
import re
import threading
from pathlib import Path
from types import ModuleType, SimpleNamespace

import numba
import numpy as np
import pytest

from heursmith.components.native import cache
from heursmith.components.native.compiler import on_compile
from heursmith.components.native.frozen import code_digest, global_names
from heursmith.components.native.hooks import Hooks
from heursmith.components.native.jit import inline
from heursmith.components.native.structs import Struct, hooked

ROOT = Path(__file__).parents[2]


@inline
def answer() -> float:
    raise NotImplementedError


class Asker(Struct):
    @hooked
    def ask(self) -> float:
        return answer()


def asked(function):
    """Its answer, and whether anything was compiled."""
    compiles, hooks = [], Hooks({answer: function})
    with on_compile(compiles.append):
        return hooks(Asker.ask)(Asker()), bool(compiles)


def defined(expression, **scope):
    exec(f"def function():\n    return {expression}", scope)
    return scope["function"]


def module_of(**members):
    module = ModuleType("constants")
    vars(module).update(members)
    return module


def overloaded(settings):
    def weight():
        raise NotImplementedError

    @numba.extending.overload(weight)
    def implementation():
        heavy = settings.weights["heavy"]
        return lambda: heavy

    return weight


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "cache_folder", lambda: tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("expression", "holder"),
    [
        ("x", lambda v: v),
        ("x[1]", lambda v: np.array([0, v])),
        ("x[1][0]", lambda v: (0, (v,))),
        ("x.inner.weight", lambda v: module_of(inner=module_of(weight=v))),
        ("x.heavy.value", lambda v: enum.Enum("Weight", {"heavy": v})),
        ("len(np.arange(9)[x])", lambda v: slice(0, v)),
        ("len(np.arange(9)[x[1]])", lambda v: (0, slice(v))),
        ("np.zeros(1, x).itemsize / 4 + 1", lambda v: np.dtype(f"i{4 * v - 4}")),
        ("x()", lambda v: lambda: v),
        ("x()", lambda v: overloaded(SimpleNamespace(weights={"heavy": v}))),
        ("x()", lambda v: lambda default=v: default),
        ("x.helper()", lambda v: module_of(helper=numba.njit(defined("y", y=v)))),
        ("x()", lambda v: numba.extending.register_jitable(defined("y", y=v))),
    ],
)
def test_whatever_is_frozen_into_a_kernel_is_in_its_key(expression, holder):
    answers = [asked(defined(expression, x=holder(value), np=np)) for value in (2, 3, 2)]
    assert answers == [(2, True), (3, True), (2, False)]


def test_a_literal_slice_is_in_the_key():
    """From Python 3.14 on, it is one of the code's constants."""
    functions = [defined("7"), defined("7")]
    for stop, function in enumerate(functions):
        function.__code__ = function.__code__.replace(co_consts=(None, 7, slice(stop)))
    assert code_digest(functions[0]) != code_digest(functions[1])


def test_what_cannot_be_digested_is_not_cached(folder):
    for heavy in (2, 3):
        settings = SimpleNamespace(weights={"heavy": heavy}, lock=threading.Lock())
        assert asked(defined("x()", x=overloaded(settings))) == (heavy, True)
    before = set(folder.iterdir())
    assert asked(defined("x() + 1", x=overloaded(settings))) == (4, True)
    assert set(folder.iterdir()) == before


@pytest.mark.parametrize(
    ("setting", "value", "matters"),
    [
        ("OPT", 1, True),
        ("BOUNDSCHECK", 0, True),
        ("LOOP_VECTORIZE", 0, True),
        ("CACHE_DIR", "x", 0),
    ],
)
def test_the_settings_that_change_code_are_in_the_key(monkeypatch, setting, value, matters):
    before = Asker.ask._cache.entry(())
    monkeypatch.setattr(numba.config, setting, value)
    assert (Asker.ask._cache.entry(()) != before) == matters


def test_a_helper_that_was_compiled_earlier_is_not_stale():
    helper = numba.njit(defined("y", y=2))
    assert helper() == 2
    helper.py_func.__globals__["y"] = 3
    assert asked(defined("x()", x=helper))[0] == 3


@pytest.mark.parametrize("kept", [0, 10, 500])
def test_a_damaged_entry_is_written_again(folder, kept):
    asked(defined("7"))
    for file in folder.iterdir():
        file.write_bytes(file.read_bytes()[:kept])
    assert [asked(defined("7")) for _ in range(2)] == [(7, True), (7, False)]


@pytest.mark.parametrize(("room", "cached"), [(0, False), (4, True)])
def test_a_full_disk_fails_no_run_and_old_entries_make_room(folder, monkeypatch, room, cached):
    for index in range(4):
        (folder / f"{index}.kernel").write_text("old")
    write = Path.write_bytes

    def write_if_room(path, content):
        if len(list(folder.iterdir())) >= room:
            raise OSError(errno.ENOSPC, "No space left on device")
        write(path, content)

    monkeypatch.setattr(Path, "write_bytes", write_if_room)
    assert [asked(defined("7")) for _ in range(2)] == [(7, True), (7, not cached)]
    assert not list(folder.glob("*.tmp"))


def test_three_modules_touch_the_private_parts_of_numba():
    users = [
        file.relative_to(ROOT).as_posix()
        for package in ROOT.glob("*/__init__.py")
        for file in package.parent.rglob("*.py")
        if re.search(r"numba\.(core|np|cpython)\b", file.read_text(encoding="utf-8"))
    ]
    assert sorted(users) == [
        f"components/native/{m}.py" for m in ("binding", "compiler", "dialect", "linking")
    ]


def test_the_globals_of_a_function_are_found_without_its_attributes():
    names = [f"name{index}" for index in range(300)]
    code = eval(f"lambda x: x.attribute + {' + '.join(names)}").__code__
    assert list(global_names(code)) == names
