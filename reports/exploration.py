"""What a search explored, and where its winner came from. All of it is read from the record."""

import re
from collections import Counter
from typing import Any

import pandas as pd

from ..studies.verdict import is_measured
from .significance import percent_above

ORIGINS = {"seed": "given at the start", "random": "drawn at random"}
# They surround a search without saying what kind it is.
WRAPPERS = re.compile(r"^((penalised|trade_off|resampled)\()+")
MOST_FAMILIES = 10


def family_of(text: str) -> str:
    """Its outermost template; of another grammar's design, the call that it begins with."""
    head = re.match(r"\w+(?=\(|$)", WRAPPERS.sub("", text))
    return head[0] if head and not head[0].isdigit() else ""


def tried_designs(costs: pd.DataFrame, designs: pd.DataFrame, elites: pd.DataFrame) -> pd.DataFrame:
    """Of each design of the search: its `first` run, its `runs`, and its mean `gap` to the best
    that was found on the same instances. One that always failed has none."""
    runs = costs[costs.phase == "search"].reset_index()
    alike = runs.astype({"objective": float}).groupby("instance").objective
    best, worst = alike.transform("min"), alike.transform("max")
    runs["gap"] = percent_above(runs.objective.astype(float), best, worst)
    # Designs meet different instances, and one that met only an easy one must not seem the best.
    usual = runs[runs.design.isin(elites.design)].groupby("instance").gap.median()
    runs["gap"] = (runs.gap - runs.instance.map(usual - usual.mean()).fillna(0)).clip(lower=0)
    tried = runs.groupby("design").agg(
        first=("id", "min"), runs=("id", "size"), gap=("gap", "mean")
    )
    tried = tried.join(designs[["text", "origin"]])
    families = tried.text.map(family_of)
    common = families.value_counts().index[:MOST_FAMILIES]
    return tried.assign(family=families.where(families.isin(common) & (families != ""), "others"))


def origin_rows(tried: pd.DataFrame, elites: pd.DataFrame) -> list[tuple[Any, ...]]:
    """By how they were made: the designs, their runs, and how many were ever elite or led."""
    leaders = elites[elites.place == 1]
    return [
        (
            ORIGINS.get(str(origin), origin),
            len(group),
            int(group.runs.sum()),
            int(group.index.isin(elites.design).sum()),
            int(group.index.isin(leaders.design).sum()),
        )
        for origin, group in tried.groupby("origin", sort=False)
    ]


def descent_note(designs: pd.DataFrame, winner: str | None, names: dict[str, str]) -> str:
    """Along its mothers. `names` are those of designs, by their text."""
    line = list(designs.index[designs.text == winner])
    while line and pd.notna(mother := designs.mother[line[-1]]) and mother not in line:
        line.append(int(mother))
    if len(line) < 2:
        return ""
    root = designs.loc[line[-1]]
    given = f"the starting design {names[root.text]}" if root.text in names else "a starting design"
    steps = Counter(designs.origin[line[-2::-1]])
    counts = ", ".join(f"{count} of {origin}" for origin, count in steps.items())
    return (
        f"The winner descends from {given if root.origin == 'seed' else 'a random design'}"
        f" in {len(line) - 1} step{'s' * (len(line) > 2)}: {counts}."
    )


def start_sentence(findings: dict[str, Any], verdict: list[Any]) -> str:
    """Empty if the winner is a starting design, which the conclusion says."""
    start = findings.get("start")
    if not start or start["text"] == findings["design"]:
        return ""
    kind = "design" if start["given"] else "random design"
    which = f"the best of the {start['count']} {kind}s" if start["count"] > 1 else f"the {kind}"
    which += " that the search began with" + f" ({start['name']})" * bool(start["name"])
    row = next((own for own in verdict if own["baseline"] == start["baseline"]), start.get("row"))
    if not row or not is_measured(row):
        return f"The budget did not reach for measuring the winner against {which}."
    where = "on the instances of the final race"
    if start["baseline"]:
        where = "of the test" + f", as {row['baseline']}" * (row["baseline"] != start["name"])
    figures = [f"that design failed in {row['failed']} runs"] * bool(row["failed"])
    if row["pairs"]:
        figures.append(f"its gain is {row['gain']:.2f}% in {row['pairs']} paired runs {where}")
    if row["low"] is not None:
        figures[-1] += f" (95% interval {row['low']:.2f}% to {row['high']:.2f}%)"
    outcome = "beats" if row["beaten"] else "is no better than"
    return f"The winner {outcome} {which}: {'; '.join(figures)}."
