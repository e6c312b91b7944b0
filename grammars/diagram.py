"""A grammar as railroad diagrams, in one SVG picture."""

import io
from html import escape
from typing import Any

import railroad

from ..files.errors import printable
from .grammar import Grammar, Production, Rule

MOST_ALTERNATIVES = 40
ROW_CHARACTERS = 90
STYLE = """
path { stroke: #444; stroke-width: 1.5; fill: none }
text { font: 14px monospace; text-anchor: middle; white-space: pre }
text.rule { font-weight: bold; text-anchor: start }
rect { stroke: #444; fill: #e8f1fb }
.non-terminal rect { fill: #fdf1d8 }
"""


def shown(text: str) -> str:
    return printable(text).replace("\n", "\\n")[:200]


def track(production: Production) -> Any:
    """A long production is folded into rows."""
    rows: list[list[Any]] = [[]]
    width = 0
    for symbol in production.symbols:
        label = shown(symbol if isinstance(symbol, str) else symbol.name)
        if width and width + len(label) > ROW_CHARACTERS:
            rows.append([])
            width = 0
        rows[-1].append(
            (railroad.Terminal if isinstance(symbol, str) else railroad.NonTerminal)(label)
        )
        width += len(label) + 5
    return railroad.Stack(*(railroad.Sequence(*(row or [railroad.Skip()])) for row in rows))


def rule_diagram(rule: Rule) -> Any:
    distinct = list({tuple(p.symbols): p for p in rule.productions}.values())
    tracks = [track(production) for production in distinct[:MOST_ALTERNATIVES]]
    if len(distinct) > MOST_ALTERNATIVES:
        tracks.append(railroad.Comment(f"and {len(distinct) - MOST_ALTERNATIVES} more"))
    if rule.numbers:
        tracks = [railroad.Terminal(f"0..{rule.choices - 1}")]
    return railroad.Diagram(railroad.Choice(0, *tracks))


def diagram_svg(grammar: Grammar) -> str:
    body, top, width = io.StringIO(), 0.0, 0.0
    for rule in grammar.rules:
        # A range written inside a production is drawn there.
        if not (rule.numbers and ".." in rule.name):
            diagram = rule_diagram(rule).format()
            body.write(
                f'<text class="rule" x="20" y="{top + 24}">{escape(shown(rule.name))}</text>'
            )
            body.write(f'<g transform="translate(0 {top + 20})">')
            diagram.writeSvg(body.write)
            body.write("</g>\n")
            top, width = (
                top + 20 + float(diagram.attrs["height"]),
                max(width, float(diagram.attrs["width"])),
            )
    size = f'width="{width}" height="{top}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} style="background: white">'
    return f"{head}\n<style>{STYLE}</style>\n{body.getvalue()}</svg>\n"
