"""The settings of a study, from arguments or a TOML file."""

import os
import re
import tomllib
from pathlib import Path
from typing import Any

from ..files.arguments import checked_choice, checked_number, listed
from ..files.errors import InputError
from ..files.text import FilePath, read_text
from ..generator.methods import METHODS
from ..generator.settings import search_settings
from ..grammars.shipped import shipped_grammars

DEFAULT_RUNS = 2000
DEFAULT_RUN_WORK = 0.05
PAPER = {"grammar": "ge-adea", "method": "classic"}
PAPER_SEARCH = {"generations": 50, "initialisation": "random"}
PAPER_ITERATIONS = 1000
INSTANCE_SETS = ("train", "validation", "test")
# Each setting's type and, for a number, its least and greatest value.
SETTINGS: dict[str, tuple[Any, ...]] = {
    "problem": (str,),
    **dict.fromkeys((*INSTANCE_SETS, "baselines", "initial", "plugins"), (list,)),
    **dict.fromkeys(("grammar", "preset", "method", "scheduler", "out"), (str,)),
    "size": (int, 1, 10**9),
    "work": (float, 1e-9, 1e9),
    "iterations": (int, 1, 10**15),
    "runs": (int, 1, 10**12),
    "time": (float, 1e-3, 1e9),
    "seed": (int, 0, 2**63 - 1),
    "workers": (int, 1, 4096),
    "search": (dict,),
}
# Giving one of a pair sets the other aside.
ALTERNATIVES = (("work", "iterations"), ("runs", "time"))


def checked_setting(name: str, value: Any) -> Any:
    checked_choice("setting", name, SETTINGS)
    kind, *limits = SETTINGS[name]
    if name == "size":
        sizes = [checked_number(name, size, kind, *limits) for size in listed(value) or [value]]
        return sizes if len(sizes) > 1 else sizes[0]
    if limits:
        return checked_number(name, value, kind, *limits)
    if kind is list:
        return [
            os.fspath(item) if isinstance(item, os.PathLike) else item for item in listed(value)
        ]
    value = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(value, kind):
        raise InputError(f"{name} must be {'a table' if kind is dict else 'text'}")
    if name in ("preset", "method"):
        checked_choice(name, value, METHODS if name == "method" else ["paper"])
    if name == "search":
        search_settings(value)
    return value


def merged(base: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for pair in ALTERNATIVES:
        if all(name in given for name in pair):
            raise InputError(f"give {pair[0]} or {pair[1]}, not both")
        if any(name in given for name in pair):
            result = {name: value for name, value in result.items() if name not in pair}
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


def anchored(settings: dict[str, Any], folder: Path) -> dict[str, Any]:
    """With absolute paths, so that the settings mean the same from anywhere."""
    folder = folder.absolute()

    def file(name: Any, surely: bool) -> Any:
        if not isinstance(name, str) or not (surely or os.path.exists(folder / name)):  # noqa: PTH110
            return name
        return str(folder / name)

    result = dict(settings)
    for name in settings.keys() & {*INSTANCE_SETS, "baselines", "initial", "plugins"}:
        result[name] = [file(item, name not in ("baselines", "initial")) for item in settings[name]]
    if "grammar" in settings and settings["grammar"].lower() not in shipped_grammars():
        result["grammar"] = file(settings["grammar"], False)
    return result | ({"out": file(settings["out"], True)} if "out" in settings else {})


def with_defaults(settings: dict[str, Any], grammar: str) -> dict[str, Any]:
    defaults = {
        "grammar": grammar,
        "method": "racing",
        "seed": 0,
    }
    if settings.get("preset"):
        return merged(
            defaults | PAPER | {"iterations": PAPER_ITERATIONS, "search": PAPER_SEARCH}, settings
        )
    return merged(defaults | {"work": DEFAULT_RUN_WORK, "runs": DEFAULT_RUNS}, settings)
