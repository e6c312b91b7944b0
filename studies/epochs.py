"""How a study goes on after an upgrade: in a new epoch, from its stored elites."""

import contextlib
import json
import math
import sqlite3
from importlib.metadata import version
from pathlib import Path
from typing import Any

from ..authoring.space import derivation_of
from ..evaluators.running.fingerprint import code_fingerprint
from ..evaluators.running.jobs import cached_design
from ..evaluators.targets.target import Target
from ..files.errors import InputError
from ..generator.race import Candidate, ranked
from ..generator.reverse import replay
from ..generator.trees import subtrees
from ..grammars.grammar import Derivation
from .budget import design_key
from .plan import Plan
from .store import Epoch, reading

WITH_TEXT = "JOIN designs ON designs.id = design"
# Format 1, which names no code, took the faults of the machine for those of designs.
DISTRUSTED = "failure IS NOT NULL AND epoch IN (SELECT id FROM epochs WHERE code IS NULL)"
LAST_EPOCH = "epoch = (SELECT max(id) FROM epochs)"


def first_epoch(plan: Plan) -> Epoch:
    return Epoch(1, version("heursmith"), code_fingerprint(plan.problem))


def last_epoch(folder: Path) -> Epoch:
    with reading(folder) as record:
        row = record.execute("SELECT * FROM epochs ORDER BY id DESC").fetchone()
    return Epoch(*row[:4])._replace(elites=json.loads(row[4]), retried=json.loads(row[5]))


def is_settled(plan: Plan, stored: dict[str, Any], folder: Path) -> bool:
    """Whether the study is finished, with nothing in doubt and nothing more asked of it."""
    asked = ("runs", "time", "baselines")
    with reading(folder) as record:
        doubts = record.execute(
            f"SELECT 1 FROM runs WHERE {LAST_EPOCH} AND {DISTRUSTED}"
        ).fetchone()
    return (
        (stored["summary"] or {}).get("finished", False)
        and all(plan.settings.get(name) == stored["settings"].get(name) for name in asked)
        and not doubts
    )


def next_epoch(plan: Plan, stored: dict[str, Any], folder: Path) -> tuple[Epoch, float]:
    """The epoch, and the seconds that count as spent.

    Only the search so far counts against the budget: the phases after it must be run anew.
    """
    last, searched = last_epoch(folder), f"phase = 'search' AND {LAST_EPOCH}"
    with reading(folder) as record:
        runs, distrusted = record.execute(
            f"SELECT count(*), total({DISTRUSTED}) FROM runs WHERE {searched}"
        ).fetchone()
        failed = record.execute(
            f"SELECT text FROM runs {WITH_TEXT} WHERE {LAST_EPOCH} AND {DISTRUSTED}"
            " AND choices IS NOT NULL GROUP BY design ORDER BY design"
        ).fetchall()
        elites = stored_elites(record, last.id) or last.elites or best_tried(record, plan, searched)
    winner = (stored["summary"] or {}).get("design")
    elites = list(dict.fromkeys([winner, *elites] if winner else elites))
    epoch = first_epoch(plan)._replace(
        id=last.id + 1,
        earlier_runs=last.earlier_runs + runs - int(distrusted),
        elites=elites,
        retried=[text for (text,) in failed if text not in elites],
    )
    seconds = min(stored.get("seconds", 0.0), plan.deadlines()["search"])
    return epoch, seconds * (1 - distrusted / max(1, runs))


def stored_elites(record: sqlite3.Connection, epoch: int) -> list[str]:
    rows = record.execute(
        f"SELECT text FROM elites {WITH_TEXT} WHERE epoch = :epoch"
        " AND runs = (SELECT max(runs) FROM elites WHERE epoch = :epoch) ORDER BY place",
        {"epoch": epoch},
    )
    return [text for (text,) in rows]


def best_tried(record: sqlite3.Connection, plan: Plan, searched: str) -> list[str]:
    """For a study that stopped in its first generation, before it had elites."""
    tried: dict[str, Candidate] = {}
    sign = plan.problem.sign
    query = f"SELECT text, seed, objective FROM runs {WITH_TEXT} WHERE {searched} ORDER BY runs.id"
    for text, seed, objective in record.execute(query):
        candidate = tried.setdefault(text, Candidate(text, no_derivation(plan)))
        candidate.costs[seed] = math.inf if objective is None else sign * objective
    return [best.key for best in ranked(list(tried.values()))[: plan.search.elites]]


def no_derivation(plan: Plan) -> Derivation:
    """Stands in for the tree of a candidate that is only raced, and never bred."""
    return Derivation(plan.grammar.start, 0)


def derivation_in(plan: Plan, text: str, choices: str | None) -> Derivation | None:
    """A stored design's tree in the present grammar, in which its `choices` may mean another."""
    key = design_key(text, plan.problem)
    with contextlib.suppress(StopIteration, IndexError):
        tree = replay(plan.grammar.start, iter(json.loads(choices or "[]")))
        in_range = all(node.choice < node.rule.choices for _, node in subtrees(tree))
        if in_range and design_key(tree.text, plan.problem) == key:
            return tree
    with contextlib.suppress(InputError):
        if isinstance(plan.problem, Target):
            return plan.problem.derivation(plan.grammar, text)
        return derivation_of(cached_design(text, plan.problem), plan.grammar, plan.problem, text)
    return None


def upgrade_notice(last: Epoch, epoch: Epoch) -> str:
    start = f"its {len(epoch.elites)} stored elites" if epoch.elites else "the start"
    retried = f" {len(epoch.retried)} designs that failed then are tried again."
    change = other_code_notice(last, epoch)
    return (
        f"{change} Its record is kept, but the old runs are not compared with new"
        f" ones: the study goes on from {start}.{retried * bool(epoch.retried)}"
    )


def other_code_notice(last: Epoch, now: Epoch) -> str:
    return (
        f"The code has changed since this study ran: from heursmith {last.version}"
        f" ({last.code or 'code not recorded'}) to {now.version} ({now.code})."
    )
