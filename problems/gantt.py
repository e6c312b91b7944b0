"""Gantt charts."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..files.errors import printable
from .terms import NO_TERMS, Terms

MOST_LABELS = 150
COLOURS = 20
LONGEST_LABEL = 30


class Bar(NamedTuple):
    row: int
    start: float
    end: float
    job: int = 0


def chart_label(name: object) -> str:
    text = printable(str(name))
    return text if len(text) <= LONGEST_LABEL else f"{text[: LONGEST_LABEL - 3]}..."


def draw_gantt(
    axes: Any,
    rows: Sequence[str],
    work: Sequence[Bar],
    terms: Terms = NO_TERMS,
    **others: Iterable[Bar],
) -> None:
    """`others` are setups, downtime and the like, each kind with its own hatching. Bars are in
    ticks. A dollar in a name begins no formula."""
    from matplotlib import colormaps
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    def in_units(bar: Bar) -> Bar:
        return bar._replace(start=bar.start / terms.scale, end=bar.end / terms.scale)

    def add(bars: Iterable[Bar], half: float, **style: Any) -> None:
        shapes = [
            [
                (bar.start, bar.row - half),
                (bar.start, bar.row + half),
                (bar.end, bar.row + half),
                (bar.end, bar.row - half),
            ]
            for bar in map(in_units, bars)
        ]
        axes.add_collection(PolyCollection(shapes, **style))

    colours = [colormaps["tab20"](bar.job % COLOURS) for bar in work]
    add(work, 0.36, facecolors=colours, edgecolors="white", linewidths=0.4 * (len(work) < 2000))
    styles = {"downtime": ("0.88", "xxx", 0.46), "blocked": ("0.95", "...", 0.2)}
    shown = {name: [bar for bar in bars if bar.end > bar.start] for name, bars in others.items()}
    for name, bars in shown.items():
        colour, hatch, half = styles.get(name, ("0.2", None, 0.2))
        if bars:
            add(
                bars,
                half,
                facecolors=colour,
                edgecolors="0.55",
                linewidths=0,
                hatch=hatch,
                label=name,
            )
    for bar in map(in_units, work) if len(work) <= MOST_LABELS else ():
        axes.text(
            (bar.start + bar.end) / 2,
            bar.row,
            chart_label(terms.job(bar.job)),
            ha="center",
            va="center",
            size=6,
            parse_math=False,
        )
    step = 1 + len(rows) // 40
    axes.set_yticks(
        range(0, len(rows), step), list(map(chart_label, rows[::step])), parse_math=False
    )
    axes.set(
        xlim=(0, max(1, *(bar.end for bar in work)) * 1.01 / terms.scale),
        ylim=(len(rows) - 0.4, -0.6),
    )
    axes.set_xlabel(f"time ({chart_label(terms.unit)})" if terms.unit else "time", parse_math=False)
    axes.set_ylabel("machine")
    handles, labels = axes.get_legend_handles_labels()
    if len(work) > MOST_LABELS and len(terms.jobs) <= COLOURS:
        handles += [Patch(color=colormaps["tab20"](job)) for job in range(len(terms.jobs))]
        labels += map(chart_label, terms.jobs)
    if handles:
        legend = axes.legend(
            handles, labels, loc="upper left", bbox_to_anchor=(1, 1), frameon=False
        )
        for text in legend.get_texts():
            text.set_parse_math(False)
