"""The settings of a study, from arguments or a TOML file."""

import glob
import os
import re
import tomllib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from ..files.arguments import checked_choice, checked_number, listed, parameter_values
from ..files.errors import InputError
from ..files.tabular.roles import column_names
from ..files.text import FilePath, read_text
from ..generator.methods import METHODS
from ..generator.settings import search_settings
from ..grammars.shipped import shipped_grammars
from ..problems.problem import Problem

DEFAULT_RUNS = 2000
DEFAULT_RUN_WORK = 0.05
DEFAULT_RUN_EVALUATIONS = 1000
PAPER = {"grammar": "ge-adea", "method": "classic"}
PAPER_SEARCH = {"generations": 50, "initialisation": "random"}
PAPER_ITERATIONS = 1000
# One pass does not use up its work; a baseline that searches does.
RULES = {"method": "formulas", "work": 1.0, "runs": 100_000}
INSTANCE_SETS = ("train", "validation", "test")
# Each names a user's own algorithm, in place of a problem.
TARGET_SETTINGS = ("function", "command", "irace")
# Giving one of a group sets the others aside.
ALTERNATIVES = (("work", "iterations", "evaluations"), ("runs", "time"))
# Takes a setting's name and value, and gives the value as it is stored.
Check = Callable[[str, Any], Any]


def number(kind: type, low: float, high: float) -> Check:
    return lambda name, value: checked_number(name, value, kind, low, high)


def one_or_more(check: Check) -> Check:
    def checked(name: str, value: Any) -> Any:
        values = [check(name, item) for item in listed(value) or [value]]
        return values if len(values) > 1 else values[0]

    return checked


def one_of(choices: Iterable[str]) -> Check:
    def checked(name: str, value: Any) -> Any:
        checked_choice(name, value, choices)
        return value

    return checked


def plain_text(name: str, value: Any) -> Any:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be text")
    return os.fspath(value)


def sources(name: str, value: Any) -> list[Any]:
    return [os.fspath(item) if isinstance(item, os.PathLike) else item for item in listed(value)]


def truth(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false")
    return value


def command_words(name: str, value: Any) -> Any:
    words = [plain_text(f"each word of {name}", word) for word in listed(value)]
    if not "".join(words).strip():
        raise InputError(f"{name} is empty")
    return words if isinstance(value, list | tuple) else words[0]


def search_table(name: str, value: Any) -> Any:
    if not isinstance(value, dict):
        raise InputError(f"{name} must be a table")
    search_settings(value)
    return value


SETTINGS: dict[str, Check] = {
    **dict.fromkeys(("problem", "grammar", "layout", "scheduler", "out"), plain_text),
    **dict.fromkeys((*INSTANCE_SETS, "baselines", "initial", "plugins"), sources),
    "columns": lambda _, value: column_names(value),
    "parameters": lambda _, value: parameter_values(value),
    "preset": one_of(["paper"]),
    "method": one_of(METHODS),
    "size": one_or_more(number(int, 1, 10**9)),
    "work": number(float, 1e-9, 1e9),
    "iterations": number(int, 1, 10**15),
    "evaluations": number(int, 1, 10**12),
    "runs": number(int, 1, 10**12),
    "time": number(float, 1e-3, 1e9),
    "seed": number(int, 0, 2**63 - 1),
    "workers": number(int, 1, 4096),
    "search": search_table,
    **dict.fromkeys(("function", "irace", "cost", "folder"), plain_text),
    **dict.fromkeys(("maximise", "capping", "deterministic"), truth),
    "command": command_words,
    "statuses": lambda name, value: [number(int, 0, 255)(name, item) for item in listed(value)],
    "timeout": number(float, 1e-3, 1e9),
    "penalty": number(float, 1, 1e6),
}


def checked_setting(name: str, value: Any) -> Any:
    checked_choice("setting", name, SETTINGS)
    return SETTINGS[name](name, value)


def merged(base: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for group in ALTERNATIVES:
        chosen = [name for name in group if name in given]
        if len(chosen) > 1:
            raise InputError(f"give {chosen[0]} or {chosen[1]}, not both")
        if chosen:
            result = {name: value for name, value in result.items() if name not in group}
    return result | given | {"search": base.get("search", {}) | given.get("search", {})}


def sets_from_memory(stored: dict[str, Any]) -> list[str]:
    """Stored settings have None for an instance that was not a file."""
    return [role for role in INSTANCE_SETS if None in stored.get(role, [])]


def read_settings(path: FilePath) -> dict[str, Any]:
    """Files that it names are taken relative to its own folder."""
    text = read_text(path, 1 << 20)
    try:
        raw = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}", path) from None
    settings = {}
    for name, value in raw.items():
        try:
            settings[name] = checked_setting(name, value)
        except InputError as error:
            found = re.search(rf"(?m)^[ \t\[]*{re.escape(name)}\b", text)
            raise InputError(
                error.cause, path, found and text.count("\n", 0, found.start()) + 1
            ) from None
    return anchored(settings, Path(path).parent)


def anchored(settings: dict[str, Any], folder: Path, of_target: bool = False) -> dict[str, Any]:
    """With absolute paths, so that the settings mean the same from anywhere. A target's instance
    need not be a file, and a command runs in the folder."""
    folder = folder.absolute()
    of_target = of_target or bool(settings.keys() & set(TARGET_SETTINGS))

    def file(name: Any, surely: bool) -> Any:
        if not isinstance(name, str):
            return name
        # Too long a text is no error to these.
        is_there = os.path.exists(folder / name)  # noqa: PTH110
        is_there |= of_target and bool(glob.glob(name, root_dir=folder, recursive=True))  # noqa: PTH207
        if not (surely or is_there):
            return name
        return str(folder / name)

    result = dict(settings)
    for name in settings.keys() & {*INSTANCE_SETS, "baselines", "initial", "plugins"}:
        surely = name == "plugins" or (name in INSTANCE_SETS and not of_target)
        result[name] = [file(item, surely) for item in settings[name]]
    if ":" in settings.get("function", ""):
        result["function"] = file(settings["function"], True)
    if "irace" in settings:
        result["irace"] = file(settings["irace"], True)
    if settings.keys() & {"command", "irace"}:
        result["folder"] = file(settings.get("folder", "."), True)
    if "grammar" in settings and settings["grammar"].lower() not in (*shipped_grammars(), "rules"):
        result["grammar"] = file(settings["grammar"], False)
    return result | ({"out": file(settings["out"], True)} if "out" in settings else {})


def with_defaults(
    settings: dict[str, Any], problem: Problem, of_rules: bool = False
) -> dict[str, Any]:
    """`of_rules` says that the designs are one pass each."""
    defaults = {
        "grammar": problem.home,
        "method": "niches",
        "seed": 0,
    }
    if settings.get("preset"):
        return merged(
            defaults | PAPER | {"iterations": PAPER_ITERATIONS, "search": PAPER_SEARCH}, settings
        )
    if of_rules and "preset" not in settings:
        return merged(defaults | RULES, settings)
    specification = problem.specification
    evaluations = specification.evaluations or DEFAULT_RUN_EVALUATIONS * specification.python
    budget = {"evaluations": evaluations} if evaluations else {"work": DEFAULT_RUN_WORK}
    return merged(defaults | budget | {"runs": DEFAULT_RUNS}, settings)
