"""Writes report.html, and its tables as CSV and LaTeX."""

import re
import shlex
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import markupsafe
import pandas as pd

from ..evaluators.language.expression import Expression
from ..files.atomic import write_text
from ..files.errors import printable
from ..files.tables import csv_text, latex_text
from ..studies.record import REPORT_NAME, Findings, Study, pairs_text
from ..studies.settings import INSTANCE_SETS, sets_from_memory
from ..studies.verdict import best_baseline
from . import figures
from .anytime import WINNER, anytime_summary
from .exploration import descent_note, origin_rows, start_sentence, tried_designs
from .formulas import formula_markup

INTERVAL = ("gain", "low", "high")
INTERVAL_TITLES = ("winner's gain, %", "95% from", "to", "paired runs")
OWN_KINDS = {"function": "the function", "command": "the command", "irace": "the scenario of"}
ORIGIN_TITLES = ("how it was made", "designs", "runs", "became elite", "took the lead")
KEYWORDS = re.compile(
    r"^( *)(procedure|where|repeat until|while|for each|for|if|else|with probability|return)\b",
    re.M,
)


class Table(NamedTuple):
    header: tuple[str, ...]
    rows: list[tuple[Any, ...]]


def interval(row: dict[str, Any]) -> tuple[Any, ...]:
    return *("" if row[key] is None else round(row[key], 3) for key in INTERVAL), pairs_text(row)


def earns(row: dict[str, Any]) -> str:
    if row.get("beaten"):
        return "yes"
    if row["low"] is None or row["low"] <= 0 <= row["high"]:
        return "unclear"
    return "yes" if row["low"] > 0 else "harms"


def instance_means(study: Study, results: pd.DataFrame, findings: Findings) -> Table:
    designs = [(WINNER, findings.get("design")), *findings.get("baselines", {}).items()]
    runs = results.query("phase == 'test'").join(study.designs.text, on="design")
    means = runs.groupby(["instance", "text"]).objective.mean().round(2)
    rows = [
        (name, *(means.get((index, text), "") for _, text in designs))
        for index, name in study.instances.name.items()
        if study.finished and index in runs.instance.to_numpy()
    ]
    return Table(("instance", *(name for name, _ in designs)), rows)


def tables_of(study: Study, results: pd.DataFrame, findings: Findings) -> dict[str, Table]:
    changes = ("place", "winner's", "instead")
    return {
        "verdict": Table(
            ("baseline", *INTERVAL_TITLES),
            [(row["baseline"], *interval(row)) for row in study.as_dict().get("verdict", [])],
        ),
        "test": instance_means(study, results, findings),
        "alternatives": Table(("rule", "alternative", "elites"), findings.get("usage", [])),
        "sizes": Table(
            ("terms", "rule", *INTERVAL_TITLES),
            [(row["terms"], row["rule"], *interval(row)) for row in findings.get("sizes", [])],
        ),
        "ablation": Table(
            (*changes, *INTERVAL_TITLES, "earns it"),
            [
                (*(row[key] for key in changes), *interval(row), earns(row))
                for row in findings.get("ablation", [])
            ],
        ),
    }


def command_of(settings: dict[str, Any]) -> str:
    words = ["heursmith", "design", *filter(None, [settings.get("problem")])]
    for name, value in settings.items():
        if name == "plugins":
            words += [word for file in value for word in ("--plugin", file)]
        elif name == "search":
            words += ["--search"] * bool(value) + [f"{key}={v}" for key, v in value.items()]
        elif isinstance(value, bool):
            words += [f"--{'no-' * (not value)}{name}"]
        elif name == "command":
            words += ["--command", value if isinstance(value, str) else shlex.join(value)]
        elif isinstance(value, list):
            items = ("FILE" if item is None else item for item in value)
            words += [f"--{name}", *items] if value else []
        elif name not in ("problem", "folder"):
            words += [f"--{name}", value]
    return shlex.join([*map(str, words), "--out", "again"])


def pseudocode_markup(text: str) -> markupsafe.Markup:
    escaped = str(markupsafe.escape("\n".join(map(printable, text.split("\n")))))
    escaped = escaped.replace(" &lt;- ", " <span>&larr;</span> ").replace(" &lt;= ", " &le; ")
    return markupsafe.Markup(KEYWORDS.sub(r"\1<strong>\2</strong>", escaped))


def course_of(findings: Findings, verdict: list[dict[str, Any]]) -> dict[str, Any]:
    """What the page shows of the watched runs."""
    # Earlier releases stored one run of each design.
    single = {name: [curve] for name, curve in findings.get("curves", [])}
    anytime = findings.get("anytime") or anytime_summary(single, 1)
    end = findings.get("work") or 0
    longest = anytime["work"][-1] if anytime else end
    pace = figures.IN_MILLISECONDS if longest < 0.5 else figures.IN_WORK
    pace = figures.IN_EVALUATIONS if findings.get("evaluations") else pace
    best = best_baseline([{"failed": 0, "beaten": False} | row for row in verdict])
    gains = None
    if anytime and best and best["pairs"] and findings.get("role") == "test":
        gains = best["baseline"] in anytime["gains"] and figures.gain_chart(anytime, best, pace)
    return {
        "anytime": anytime,
        "gaps": anytime and figures.gap_chart(anytime, pace),
        "gains": gains,
        "tested": best and best["pairs"] + best["failed"],
        "colour": figures.colour,
        "selectors": [
            series | {"chart": figures.share_chart(series, pace, end)}
            for series in findings.get("operators", [])
            if series["work"]
        ],
        "values": [
            series
            | {"chart": figures.value_chart(series, pace, end)}
            | {"close_up": figures.close_up_chart(series)}
            for series in findings.get("rates", [])
            if series["work"]
        ],
    }


def write_report(study: Study, findings: Findings, note: str = "") -> Path:
    """Every figure is of the last epoch: what other code found cannot be compared with it."""
    record, epochs, settings = study.results, study.epochs, study.settings
    last = epochs.index.max()
    results, elites = record[record.epoch == last], study.elites
    # The charts count runs as the budget does.
    results.index += epochs.earlier_runs[last] - (len(record) - len(results))
    costs = results.assign(objective=findings.get("sign", 1) * results.objective)
    designs, verdict = study.designs, study.as_dict().get("verdict", [])
    elites = elites[elites.epoch == last]
    tried = tried_designs(costs, designs, elites)
    tables, links, winner = tables_of(study, results, findings), {}, findings.get("design")
    tables["explored"] = Table(ORIGIN_TITLES, origin_rows(tried, elites))
    names = {text: name for name, text in findings.get("baselines", {}).items()}
    if (start := findings.get("start")) and start["name"]:
        names[start["text"]] = start["name"]
    for name, table in tables.items():
        for suffix, text in (("csv", csv_text(*table)), ("tex", latex_text(*table))):
            file = study.folder / "tables" / f"{name}.{suffix}"
            if table.rows:
                write_text(file, text)
                links[name, suffix] = figures.data_uri("text/plain", text.encode(errors="replace"))
            elif file.is_file():
                # It is of an earlier winner of a study that was resumed.
                file.unlink()
    environment = jinja2.Environment(
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    template = resources.files(__package__).joinpath("report.html").read_text("utf-8")
    page = environment.from_string(template).render(
        study=study,
        found=findings,
        formulas=[
            markupsafe.Markup(formula_markup(name, Expression(tuple(postfix), ())))
            for name, postfix in findings.get("formulas", [])
        ],
        responses=[
            (f"{response['rule']} against {variable}", figures.response_chart(response, variable))
            for response in findings.get("responses", [])
            for variable in response["variables"]
        ],
        sizes=findings.get("sizes") and figures.size_chart(findings["sizes"], findings["design"]),
        note=note,
        tables={name: table for name, table in tables.items() if table.rows},
        links=links,
        runs=results.phase.value_counts(sort=False).to_dict(),
        failures=results.failure.value_counts().head().to_dict(),
        designs=len(tried),
        own_algorithm=next((kind for key, kind in OWN_KINDS.items() if key in settings), ""),
        pseudocode=pseudocode_markup(findings.get("pseudocode", "")),
        start=start_sentence(findings, verdict),
        descent=descent_note(designs, winner, names),
        # Earlier releases did not say so in their conclusion.
        unchanged=not start and ((tried.text == winner) & (tried.origin == "seed")).any(),
        families=figures.family_chart(tried, winner),
        instances=study.instances.role.value_counts(sort=False).to_dict(),
        progress=figures.progress_chart(tried, elites[elites.place == 1], winner),
        epochs=[
            (row.version, row.code, (record.epoch == row.Index).sum())
            for row in epochs.fillna("").itertuples()
        ],
        **course_of(findings, verdict),
        command=command_of(settings),
        from_memory=sets_from_memory(settings),
        empty=[name for name in (*INSTANCE_SETS, "baselines") if settings.get(name) == []],
    )
    write_text(study.folder / REPORT_NAME, page)
    return study.folder / REPORT_NAME
