"""The report's charts, as data URIs."""

import base64
import io
import textwrap
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ..evaluators.running.runtime import EVALUATION_WORK
from ..files.errors import printable
from .anytime import WINNER
from .fonts import no_glyph_warnings

STYLE: Any = {
    "text.parse_math": False,
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "svg.hashsalt": "heursmith",
}
COLOURS = ["#1f77b4", "#e8820c", "#2a9d4b", "#d62728", "#9467bd", "#8c564b", "#e377c2", "#17becf"]
COLOURS += ["#bcbd22", "#7f7f7f"]
# A value gets a close-up if, within a moment, it typically covers this share of its whole range.
RESTLESS = 0.3
PLAIN_NUMBERS = FuncFormatter(lambda number, _: f"{number:g}")


class Pace(NamedTuple):
    """How work is shown."""

    label: str
    per_work: float


IN_WORK = Pace("work (about seconds)", 1)
IN_MILLISECONDS = Pace("work (about milliseconds)", 1000)
IN_EVALUATIONS = Pace("evaluations", 1 / EVALUATION_WORK)


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def data_uri(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def new_axes(width: float, x_label: str, y_label: str) -> Any:
    axes = Figure(figsize=(width, 3.2), layout="constrained").subplots()
    axes.set(xlabel=x_label, ylabel=y_label)
    return axes


def finished(axes: Any, lines: list[Any], names: list[str]) -> str:
    if lines:
        labels = [textwrap.shorten(printable(name), 50, placeholder=" ...") for name in names]
        axes.figure.legend(lines, labels, loc="outside upper left", ncols=4)
    picture = io.BytesIO()
    # Its text stays text, which the browser draws in fonts of its own.
    with no_glyph_warnings():
        axes.figure.savefig(picture, format="svg", metadata={"Date": None, "Creator": None})
    return data_uri("image/svg+xml", picture.getvalue())


def scale_for_gaps(axes: Any, axis: str, gaps: Any) -> None:
    """Logarithmic down to about the size of the small ones, and straight from there to 0."""
    gaps = np.asarray(gaps, float)
    sizes = gaps[gaps > 0]
    if len(sizes) and sizes.max() > 10 * (small := np.quantile(sizes, 0.1)):
        straight = 10 ** np.ceil(np.log10(max(small, 1e-6 * sizes.max())))
        getattr(axes, f"set_{axis}scale")("symlog", linthresh=straight)
        getattr(axes, f"{axis}axis").set_major_formatter(PLAIN_NUMBERS)
    least = np.fmin.reduce(gaps, initial=0.0)
    getattr(axes, f"set_{axis}lim")(least, 1.3 * sizes.max() if len(sizes) else 1)


def marked_designs(axes: Any, marks: dict[str, tuple[Any, Any]]) -> tuple[list[Any], list[str]]:
    styles = {
        "a given starting design": {"marker": "s", "ms": 6, "color": colour(1)},
        "the winner": {"marker": "*", "ms": 13, "color": colour(3)},
    }
    shown = {name: at for name, at in marks.items() if len(at[0])}
    lines = [axes.plot(*at, ls="", clip_on=False, **styles[name])[0] for name, at in shown.items()]
    return lines, list(shown)


def notable(tried: pd.DataFrame, winner: str | None) -> dict[str, pd.DataFrame]:
    return {
        "a given starting design": tried[tried.origin == "seed"],
        "the winner": tried[tried.text == winner],
    }


@rc_context(STYLE)
def progress_chart(tried: pd.DataFrame, leaders: pd.DataFrame, winner: str | None) -> str | None:
    if not tried.gap.notna().any():
        return None
    axes = new_axes(9, "runs of the search", "mean gap, %")
    lines = axes.plot(tried["first"], tried.gap, ".", color="0.7", ms=3, rasterized=True)
    leading = tried.gap.reindex(leaders.design)
    lines += axes.plot(leaders.runs, leading, drawstyle="steps-post", lw=2, color=colour(0))
    marks = {name: (own["first"], own.gap) for name, own in notable(tried, winner).items()}
    more, names = marked_designs(axes, marks)
    scale_for_gaps(axes, "y", tried.gap)
    return finished(axes, lines + more, ["a new design", "the leader", *names])


@rc_context(STYLE)
def family_chart(tried: pd.DataFrame, winner: str | None) -> str | None:
    """A row for each kind of design, the one with the best design on top."""
    order = tried.groupby("family").gap.min().dropna().sort_values().index
    if len(order) < 2:
        return None
    axes = new_axes(9, "mean gap, %", "")
    axes.figure.set_figheight(1.2 + 0.3 * len(order))
    rows = tried.family.map({family: row for row, family in enumerate(order)})
    scatter = np.random.default_rng(0).uniform(-0.25, 0.25, len(tried))
    lines = axes.plot(tried.gap, rows + scatter, ".", color="0.6", ms=3, rasterized=True)
    marks = {name: (own.gap, rows[own.index]) for name, own in notable(tried, winner).items()}
    more, names = marked_designs(axes, marks)
    counts = tried.family.value_counts()
    labels = [f"{printable(family[:30])} ({counts[family]})" for family in order]
    axes.set_yticks(range(len(order)), labels)
    axes.set_ylim(len(order) - 0.5, -0.5)
    scale_for_gaps(axes, "x", tried.gap)
    return finished(axes, lines + more, ["a design", *names])


def mean_line(axes: Any, work: Any, series: dict[str, Any], **style: Any) -> Any:
    """With its band. It is dotted while some runs have no solution."""
    mean, margin = (np.array(series[key], float) for key in ("mean", "margin"))
    axes.fill_between(work, mean - margin, mean + margin, color=style["color"], alpha=0.16, lw=0)
    axes.plot(work, mean, ":", color=style["color"], lw=1.2)
    return axes.plot(work, np.where(series["whole"], mean, np.nan), **style)[0]


@rc_context(STYLE)
def gap_chart(anytime: dict[str, Any], pace: Pace) -> str:
    axes = new_axes(9, pace.label, "mean gap, %")
    work, gaps = np.array(anytime["work"]) * pace.per_work, anytime["gaps"]
    ends = {"marker": "o", "ms": 4, "markevery": [-1], "clip_on": False}
    lines = [
        mean_line(axes, work, series, color=colour(i), lw=2.5 if name == WINNER else 1.4, **ends)
        for i, (name, series) in enumerate(gaps.items())
    ]
    if work[-1] > 20 * work[0]:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(
            LogLocator(subs=(1, 2, 5) if work[-1] < 3000 * work[0] else (1,))
        )
        axes.xaxis.set_major_formatter(PLAIN_NUMBERS)
        axes.xaxis.set_minor_formatter(NullFormatter())
    means = [mean for series in gaps.values() for mean in series["mean"]]
    tops = [(own["mean"][-1] or 0) + (own["margin"][-1] or 0) for own in gaps.values()]
    scale_for_gaps(axes, "y", means + tops)
    return finished(axes, lines, list(gaps))


@rc_context(STYLE)
def gain_chart(anytime: dict[str, Any], row: dict[str, Any], pace: Pace) -> str:
    """Over the baseline of this row of the verdict, whose own figure stands at the right."""
    axes = new_axes(9, pace.label, "the winner's gain, %")
    axes.figure.set_figheight(2.6)
    work, series = np.array(anytime["work"]) * pace.per_work, anytime["gains"][row["baseline"]]
    axes.axhline(0, color="0.4", lw=0.8)
    lines = [mean_line(axes, work, series, color=colour(0), lw=2)]
    margin = 0 if row["low"] is None else row["gain"] - row["low"]
    lines += [axes.errorbar(1.015 * work[-1], row["gain"], margin, fmt="ko", ms=5, capsize=4)]
    # The first solutions may differ far more than all that follows.
    late = work > 0.4 * work[-1]
    mean, band = (np.array(series[key], float)[late] for key in ("mean", "margin"))
    seen = [*mean, *(mean - band), *(mean + band), 0, row["gain"] - margin, row["gain"] + margin]
    low, high = np.nanmin(seen), np.nanmax(seen)
    room = 0.15 * (high - low) or 1
    axes.set(xlim=(0, 1.03 * work[-1]), ylim=(low - room, high + room))
    return finished(axes, lines, [f"over {row['baseline']}", "the verdict"])


@rc_context(STYLE)
def share_chart(series: dict[str, Any], pace: Pace, end: float) -> str:
    axes = new_axes(4.6, pace.label, f"share of the {series.get('of', 'picks')}, %")
    axes.figure.set_figheight(2.6)
    edges = np.array([series.get("from", 0), *series["work"]]) * pace.per_work
    floor = np.zeros(len(edges) - 1)
    for index, shares in enumerate(100 * np.array(series["means"]).T):
        axes.stairs(
            floor + shares, edges, baseline=floor, fill=True, color=colour(index), alpha=0.85
        )
        floor = floor + shares
    axes.set(xlim=(0, max(edges[-1], end * pace.per_work)), ylim=(0, 100))
    return finished(axes, [], [])


def scale_for_value(axes: Any, values: Any) -> None:
    """A schedule that ends at 0 is cut off where it leaves the scale of the rest."""
    low, high = np.quantile(values, 0.05), values.max()
    if low > 0 and values.min() >= 0 and high > 15 * low and np.median(values) < 0.3 * high:
        axes.set_yscale("log")
        axes.set_ylim(max(0.8 * values.min(), 0.1 * low), 1.5 * high)
        axes.yaxis.set_major_formatter(PLAIN_NUMBERS)
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        axes.set_ylim(bottom=None if values.min() < 0 else 0, top=1.05 * high if high > 0 else None)


@rc_context(STYLE)
def value_chart(series: dict[str, Any], pace: Pace, end: float) -> str:
    axes = new_axes(4.6, pace.label, series["place"].rpartition(" > ")[2])
    axes.figure.set_figheight(2.6)
    work, means = np.array(series["work"]) * pace.per_work, np.ravel(series["means"])
    lows, highs = (np.array(series.get(key, means)) for key in ("lows", "highs"))
    axes.fill_between(work, lows, highs, color=colour(0), alpha=0.2, lw=0)
    axes.plot(work, means, ".-" if len(work) < 40 else "-", color=colour(0), lw=1.4)
    axes.set_xlim(0, max(work[-1], end * pace.per_work))
    scale_for_value(axes, np.r_[lows, highs])
    return finished(axes, [], [])


@rc_context(STYLE)
def close_up_chart(series: dict[str, Any]) -> str | None:
    """Only where the whole run's chart cannot resolve the value's course."""
    lows, highs = (np.array(series.get(key, [0])) for key in ("lows", "highs"))
    if np.median(highs - lows) <= RESTLESS * (highs.max() - lows.min()):
        return None
    values = np.array(series["close_up"])
    axes = new_axes(4.6, "use", series["place"].rpartition(" > ")[2])
    axes.figure.set_figheight(2.6)
    axes.plot(series["close_up_from"] + np.arange(len(values)), values, ".-", ms=3, lw=0.6)
    axes.ticklabel_format(axis="x", style="plain", useOffset=False)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    scale_for_value(axes, values)
    return finished(axes, [], [])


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
