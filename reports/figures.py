"""The report's charts, as data URIs."""

import base64
import io
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from ..files.errors import printable
from .fonts import no_glyph_warnings
from .significance import percent_above

STYLE: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "figure.subplot.bottom": 0.17,
    "figure.subplot.left": 0.08,
    "figure.subplot.top": 0.96,
    "figure.subplot.right": 0.97,
}
WORK_LABEL = "work (about seconds)"
PLAIN_NUMBERS = FuncFormatter(lambda number, _: f"{number:g}")


def data_uri(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def new_axes(width: float, x_label: str, y_label: str) -> Any:
    axes = Figure(figsize=(width, 3.2)).subplots()
    axes.set(xlabel=x_label, ylabel=y_label)
    return axes


def finished(axes: Any, lines: list[Any], names: list[str]) -> str:
    axes.legend(lines, [textwrap.shorten(printable(n), 50, placeholder=" ...") for n in names])
    picture = io.BytesIO()
    # Its text stays text, which the browser draws in fonts of its own.
    with no_glyph_warnings():
        axes.figure.savefig(picture, format="svg", metadata={"Date": None, "Creator": None})
    return data_uri("image/svg+xml", picture.getvalue())


def scale_for_gaps(axes: Any) -> None:
    axes.set_yscale("symlog", linthresh=1)
    axes.yaxis.set_major_formatter(PLAIN_NUMBERS)
    axes.set_ylim(bottom=0)


@rc_context(STYLE)
def progress_chart(results: pd.DataFrame, leaders: pd.DataFrame) -> str | None:
    """Each design's mean gap to the best that the search found on its instances."""
    runs = results[(results.phase == "search") & results.objective.notna()].reset_index()
    if runs.empty:
        return None
    alike = runs.groupby("instance").objective
    runs["gap"] = percent_above(runs.objective, alike.transform("min"), alike.transform("max"))
    designs = runs.groupby("design").agg(first=("id", "min"), gap=("gap", "mean"))
    axes = new_axes(9, "solver runs", "mean gap, %")
    lines = axes.plot(designs["first"], designs.gap, ".", color="0.7", ms=3, rasterized=True)
    leading = designs.gap.reindex(leaders.design)
    lines += axes.plot(leaders.runs, leading, drawstyle="steps-post", lw=2)
    scale_for_gaps(axes)
    return finished(axes, lines, ["a new design", "the leader"])


@rc_context(STYLE)
def gap_chart(curves: list[tuple[str, list[tuple[float, float]]]]) -> str:
    axes = new_axes(9, WORK_LABEL, "gap, %")
    lines: list[Any] = []
    best = min(points[-1][1] for _, points in curves)
    worst = max(points[0][1] for _, points in curves)
    for _, points in curves:
        work, costs = np.array(points).T
        # A very short run may have been seen at its end alone.
        style = {"lw": 1.2 if lines else 2.5, "marker": "o", "ms": 4, "markevery": [-1]}
        lines += axes.step(work, percent_above(costs, best, worst), where="post", **style)
    scale_for_gaps(axes)
    return finished(axes, lines, [name for name, _ in curves])


@rc_context(STYLE)
def control_chart(series: dict[str, Any], shares: bool) -> str:
    axes = new_axes(4.6, WORK_LABEL, "share of the picks" if shares else "mean value")
    axes.figure.subplots_adjust(left=0.16)
    lines = axes.plot(series["work"], series["means"], ".-", ms=4)
    axes.set_xlim(left=0)
    axes.set_ylim(min(0, np.min(series["means"])), 1.3 * (shares or np.max(series["means"])) or 1)
    return finished(axes, lines, series["names"])


def scale_to_fit(axes: Any, axis: str, values: Any) -> None:
    """Logarithmic, if the values span decades."""
    sizes = np.abs(values[values != 0])
    if len(sizes) and sizes.max() > 50 * np.quantile(sizes, 0.05):
        more = {} if values.min() > 0 else {"linthresh": float(np.quantile(sizes, 0.25))}
        getattr(axes, f"set_{axis}scale")("symlog" if more else "log", **more)
        getattr(axes, f"{axis}axis").set_major_formatter(PLAIN_NUMBERS)
        getattr(axes, f"{axis}axis").set_minor_formatter(NullFormatter())


@rc_context(STYLE)
def response_chart(response: dict[str, Any], variable: str) -> str:
    axes = new_axes(4.6, variable, response["rule"])
    axes.figure.subplots_adjust(left=0.2)
    inputs, values = response["variables"][variable], response["values"]
    xs, ys = np.concatenate(inputs), np.concatenate(values)
    scale_to_fit(axes, "x", xs)
    scale_to_fit(axes, "y", ys)
    if not response["chooses"]:
        return finished(axes, axes.plot(xs, ys, ".", ms=5), ["a state of a real run"])
    lines = [axes.plot(x, y, ".", ms=4)[0] for x, y in zip(inputs, values, strict=True)]
    picks = [(x[np.argmin(y)], min(y)) for x, y in zip(inputs, values, strict=True)]
    picked = axes.plot(*zip(*picks, strict=True), "ko", fillstyle="none", ms=9)
    return finished(axes, lines[:1] + picked, ["the candidates of one choice", "picked"])


@rc_context(STYLE)
def size_chart(rows: list[dict[str, Any]], winner: str) -> str:
    axes = new_axes(9, "terms", "loss against the winner, %")
    terms, losses = ([row[key] for row in rows] for key in ("terms", "gain"))
    margins = [0 if row["low"] is None else row["gain"] - row["low"] for row in rows]
    lines = [axes.errorbar(terms, losses, margins, fmt="o-", drawstyle="steps-post")]
    own = [row["terms"] for row in rows if row["baseline"] == winner]
    lines += axes.plot(own, [0] * len(own), "*", ms=14, zorder=3)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    return finished(axes, lines, ["the best of its size", "the winner"])
