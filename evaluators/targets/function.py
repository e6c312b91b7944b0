"""A Python function that runs a design."""

import contextlib
import functools
import random
import signal
import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from ...components.core.clock import Alarm
from ...files.errors import InputError, quoted, suggestion
from ...generator.algebra import Tree
from ...generator.behaviour import States
from ...plugins.checking.faults import located_cause
from ...plugins.loading import run_file
from ...plugins.table import own_code_digest
from ..language.expression import Expression, as_postfix
from .target import Reply, Target, TargetInstance
from .tree import DesignText, named_formulas, value_text

# Of each run's calls of a formula, so many are kept for its states.
KEPT_STATES = 3000


class OutOfTime(BaseException):
    """A user's `except Exception` must not swallow it."""


@contextlib.contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Only a process's main thread can be interrupted, and only while it runs Python."""
    in_main = threading.current_thread() is threading.main_thread()
    if not (seconds and in_main and hasattr(signal, "setitimer")):
        yield
        return

    def ring(*_: Any) -> None:
        raise OutOfTime

    earlier = signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, earlier)


def load_function(place: str) -> Callable[..., Any]:
    """From FILE:NAME. The file is run as Python code, and may import its neighbours."""
    file, _, name = place.rpartition(":")
    if not file or not name.isidentifier():
        raise InputError(
            f"a function is given as FILE:NAME, such as de.py:run, not {quoted(place)}"
        )
    if (folder := str(Path(file).resolve().parent)) not in sys.path:
        sys.path.append(folder)
    functions = {key: own for key, own in vars(run_file(Path(file))).items() if callable(own)}
    if name not in functions:
        raise InputError(f"there is no function {name}; {suggestion(name, functions)}", file)
    return functions[name]


def function_place(function: Any) -> str:
    """FILE:NAME if `load_function` would find it so; otherwise only a name."""
    name = getattr(function, "__name__", type(function).__name__)
    scope = getattr(function, "__globals__", {})
    is_there = scope.get(name) is function and "__file__" in scope
    return f"{Path(scope['__file__']).absolute()}:{name}" if is_there else name


class FunctionTarget(Target):
    python = True

    def __init__(self, function: Callable[..., Any], timed: bool) -> None:
        self.function, self.timed = function, timed
        self.name = function_place(function).rpartition(":")[2]

    def __getstate__(self) -> dict[str, Any]:
        """For Dask's workers, which cannot import the file."""
        import cloudpickle

        home = sys.modules.get(getattr(self.function, "__module__", ""))
        if home and home.__name__.startswith("plugin_"):
            cloudpickle.register_pickle_by_value(home)
        return vars(self) | {"function": cloudpickle.dumps(self.function)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        import cloudpickle

        vars(self).update(state, function=cloudpickle.loads(state["function"]))

    def identity(self) -> Any:
        return [self.name, self.timed]

    def code(self) -> str:
        """That of the function, and of those in its file that it names."""
        pending, digests = [getattr(self.function, "func", self.function)], {}
        for function in pending:
            if hasattr(function, "__code__") and function not in digests:
                constants = [c for c in function.__code__.co_consts if isinstance(c, int | float)]
                digests[function] = own_code_digest(function) + repr(constants)
                named = map(function.__globals__.get, function.__code__.co_names)
                pending += [
                    f for f in named if getattr(f, "__globals__", 0) is function.__globals__
                ]
        return " ".join(digests.values())

    def call(
        self, design: str, instance: TargetInstance, seed: int, limit: Any, alarm: Alarm
    ) -> Reply:
        text, began = (
            design if isinstance(design, DesignText) else DesignText(design),
            perf_counter(),
        )
        try:
            with time_limit(limit):
                cost = self.function(text, instance.value, seed)
        except OutOfTime:
            cost = None
        except (Exception, SystemExit) as error:
            return Reply(
                seconds=perf_counter() - began, failure=located_cause(error, self.function)
            )
        seconds = perf_counter() - began
        if limit and seconds >= limit:
            return Reply(seconds=seconds, failure="it reached its time limit", cut=True)
        try:
            return Reply(seconds if self.timed else float(cost), seconds)
        except (TypeError, ValueError, OverflowError):
            return Reply(seconds=seconds, failure=f"it returned {quoted(repr(cost))}, not a number")

    def probe(self, instances: Sequence[Any]) -> "FunctionProbe":
        return FunctionProbe(self, instances)


@functools.lru_cache(maxsize=4096)
def parsed_design(key: str) -> Any:
    """None if it is not in the design language."""
    try:
        return DesignText(key).tree
    except InputError:
        return None


class FunctionProbe:
    """Samples the states in which formulas are called, from runs in this process."""

    def __init__(self, target: FunctionTarget, instances: Sequence[TargetInstance]) -> None:
        self.target, self.instances = target, instances

    def formulas(self, key: str) -> dict[str, Tree]:
        return {name: own._tree for name, own in named_formulas(parsed_design(key)).items()}

    def frame(self, key: str) -> str:
        formulas = named_formulas(tree := parsed_design(key)).values()
        return (
            value_text(tree, dict.fromkeys(formulas, Expression((0.0,), ()))) if formulas else key
        )

    def with_formula(self, key: str, name: str, formula: Tree) -> str:
        tree = parsed_design(key)
        return value_text(tree, {named_formulas(tree)[name]: Expression(as_postfix(formula), ())})

    def states(self, keys: Sequence[str]) -> dict[str, States]:
        rng, target = random.Random(0), self.target
        found: dict[tuple[str, tuple[str, ...]], list[Any]] = defaultdict(list)
        for index, instance in enumerate(self.instances if keys else ()):
            design = DesignText(keys[index % len(keys)])
            formulas = named_formulas(design.tree) if self.formulas(design) else {}
            for formula in formulas.values():
                formula._log = []
            if formulas:
                target.call(design, instance, 1, target.timeout, Alarm())
            for name, formula in formulas.items():
                calls = formula._log or []
                for call in filter(None, rng.sample(calls, min(len(calls), KEPT_STATES))):
                    rows = np.column_stack([c.ravel() for c in np.broadcast_arrays(*call.values())])
                    kept = rng.sample(
                        range(len(rows)), min(len(rows), KEPT_STATES // len(calls) + 1)
                    )
                    found[name, tuple(call)] += list(np.nan_to_num(rows[kept, None]))
        return {name: States(names, calls, rng) for (name, names), calls in found.items() if calls}
