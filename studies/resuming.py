"""What must be the same for a study to be resumed, and what an upgrade may change."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..evaluators.language.sources import design_names, load_design
from ..evaluators.running.fingerprint import code_fingerprint
from ..files.errors import InputError
from ..files.text import FilePath, read_text
from ..problems.problem import Problem
from .budget import design_key
from .plan import Plan, text_digest

# Format 1 stored a user's grammar and the shipped ones that it includes as one text. These are
# the digests and lengths of the shipped ones of that time.
FORMAT_1_GRAMMARS = {
    "4c02faa3fd24": 378,
    "7350ce1daf73": 449,
    "19ec7e29ce93": 419,
    "f0b0104aa556": 276,
    "dc5daeadc762": 1519,
    "f58dcbfb332b": 70,
    "cfb5cb914388": 2445,
    "46d1702b9562": 4154,
    "16363a567c53": 1448,
    "2ff9cd4d409d": 589,
    "d2515e05f11c": 94,
    "13c2c5c2cf25": 548,
    "b90f366cc81c": 1137,
    "47d947904c48": 1043,
}


def made_by_other_code(plan: Plan, stored: dict[str, Any]) -> bool:
    return stored.get("code") != code_fingerprint(plan.problem)


def refusal(changed: Sequence[str], folder: Path) -> InputError:
    cause = f"cannot resume, since these changed: {', '.join(changed)}"
    return InputError(f"{cause}; restore them, or start a new run in another folder", folder)


def check_plugins(files: Sequence[FilePath], stored: dict[str, Any], folder: Path) -> None:
    """To be called before the files are run: a changed plugin is refused unrun."""
    for file in files if stored else ():
        if text_digest(read_text(file)) not in stored["identity"]["plugins"]:
            raise refusal([f"plugins ({file})"], folder)


def check_resumable(plan: Plan, stored: dict[str, Any], folder: Path) -> None:
    changed = changed_settings(plan, stored)
    for name in ("runs", "time"):
        before, now = stored["settings"].get(name), plan.settings.get(name)
        if before and now and now < before:
            changed.append(f"{name} (from {before:g} down to {now:g})")
    if changed:
        raise refusal(changed, folder)


def changed_settings(plan: Plan, stored: dict[str, Any]) -> list[str]:
    """Shipped grammars and designs are part of the code, and may change with it."""
    kept_by_user = {"grammar": same_own_grammar, "initial designs": same_own_initial}
    is_shipped = isinstance(plan.problem, Problem)
    excused = kept_by_user if is_shipped and made_by_other_code(plan, stored) else {}
    return [
        name
        for name, value in plan.identity().items()
        if stored["identity"].get(name) != value
        and not (name in excused and excused[name](plan, stored))
    ]


def same_own_grammar(plan: Plan, stored: dict[str, Any]) -> bool:
    if not plan.own_grammar:
        return plan.settings["grammar"].lower() == stored["settings"]["grammar"].lower()
    if "own_grammar" in stored:
        return plan.own_grammar == stored["own_grammar"]
    rest, own = stored["grammar"] + "\n", list(plan.own_grammar)
    while rest:
        shipped = [n for d, n in FORMAT_1_GRAMMARS.items() if text_digest(rest[:n]).startswith(d)]
        if own and rest.startswith(own[0] + "\n"):
            rest = rest[len(own.pop(0)) + 1 :]
        elif shipped:
            rest = rest[shipped[0] + 1 :]
        else:
            return False
    return not own


def same_own_initial(plan: Plan, stored: dict[str, Any]) -> bool:
    names, problem = plan.settings.get("initial", []), plan.problem
    before = {design_key(text, problem) for text in stored["identity"]["initial designs"]}
    return names == stored["settings"].get("initial", []) and all(
        search.text in before
        for name in names
        if name.lower() not in design_names(problem)
        for search in load_design(problem, name).branches()
    )
