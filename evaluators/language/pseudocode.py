"""A design as pseudocode, with a procedure for each search in it."""

import math
import re
import textwrap
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ...problems.problem import Problem
from .design import Design
from .expression import Expression, number_text
from .outlines import OUTLINES, SWITCHES
from .phrases import GLOSSARY, PLACEHOLDER, Phraser, formula_phrase, is_off, listing
from .places import inside

LINE_WIDTH = 92
# Grammars write this many sweeps for a search that only its share of the budget ends.
ENDLESS_SWEEPS = 1e9


class Role(NamedTuple):
    """How a search is called."""

    # Inside another's iteration, where it must end by itself.
    nested: bool = False
    # Whether it is handed a solution; None if only sometimes.
    given: bool | None = False
    # That of its stage, in sweeps.
    patience: float = 0


class Procedure:
    """Fills in the outline of one search."""

    def __init__(self, writer: "Writer", search: Design, role: Role) -> None:
        self.writer, self.search, self.role = writer, search, role
        self.values, self.outline = inside(search), OUTLINES[search.component.name]
        self.inner_role = Role(nested=True, given=True)
        self.words = Phraser(
            writer.problem, writer.symbols, lambda part: writer.name(part, self.inner_role)
        )

    def term(self, key: str) -> str:
        return self.words.term(self.values[key], key)

    def called(self, search: Design, role: Role) -> str:
        usual, self.inner_role = self.inner_role, role
        name = self.words.term(search, "search")
        self.inner_role = usual
        return name

    def count(self, sweeps: float) -> str:
        length = self.values.get("sweep_length") or int(self.outline.unit == "generations")
        if length:
            return str(math.ceil(sweeps * length))
        self.writer.symbols.add("n")
        return f"{number_text(sweeps) * (sweeps != 1)}n"

    def endings(self) -> list[str]:
        values, role, unit = self.values, self.role, self.outline.unit
        sweeps, passes = values["sweeps"], values.get("passes")
        if role.nested and "stages" in values:
            sweeps = 0
        elif role.nested and not (sweeps or values["patience"] or passes):
            sweeps = self.search.component.usual_sweeps  # type: ignore[attr-defined]
        ends = [f"{self.count(sweeps)} {unit} are done"] if 0 < sweeps < ENDLESS_SWEEPS else []
        if passes:
            self.writer.symbols.add("n")
            ends.append(f"each move was proposed about {number_text(passes)}n times")
        patience = min(filter(None, [values["patience"], role.patience]), default=0)
        # Each iteration of a descent brings a new best.
        if patience and unit != "improvements":
            ends.append(f"{self.count(patience)} {unit} in a row bring no new best")
        if role.nested and values["share"]:
            ends.append(f"it has spent {percent(values['share'])} of the run's budget")
        return [re.sub(r"^1 (\w+)s are", r"1 \1 is", end) for end in ends]

    def loop(self) -> str:
        return f"repeat until {listing(self.endings(), 'or') or 'its budget is spent'}:"

    def limits(self) -> str:
        ends = listing(self.endings(), "or")
        return ends and f", until {ends}"

    def proposal(self) -> str:
        form = (
            "the next move of {}, in a fixed order"
            if self.values["in_turn"]
            else "a random move of {}"
        )
        return form.format(self.term("move"))

    def new(self) -> str:
        start = self.values.get("start")
        if not start or start.component.name == "random":
            return "a random solution"
        return f"a solution built by {self.term('start')}"

    def start(self) -> str | None:
        if self.role.given:
            return None
        return "if no s is given: " * (self.role.given is None) + f"s <- {self.new()}"

    def members(self) -> str:
        new = self.new().replace("a solution built", "built").replace("a random solution", "random")
        if self.role.given is False:
            return f"all {new}" if new == "random" else f"each {new}"
        if self.values["spread"]:
            new = f"copies of it perturbed by {self.term('spread')}"
        elif new == "random":
            new = "random ones"
        else:
            new = f"others {new}"
        earlier = ", the best of an earlier population if there is one," * (not self.role.nested)
        return f"s{' if it is given' * (self.role.given is None)}{earlier} and {new}"

    def centre(self) -> str:
        fresh = self.new() if self.values["start"] else "the middle of the range"
        return {True: "s", False: fresh, None: f"s if it is given, else {fresh}"}[self.role.given]

    def islands(self) -> str | None:
        ring = self.values["islands"]
        return ring and f"split P into {ring.values['count']} islands, which breed apart"

    def migration(self) -> str | None:
        ring = self.values["islands"]
        return ring and (
            f"every {ring.values['interval']} generations: each island's best replaces the next"
            " one's worst"
        )

    def scalarised(self) -> str:
        bend = self.values["bend"]
        terms = [(1 - bend, "the weighted sum"), (bend, "the worst weighted objective")]
        return " + ".join(f"{share:g} * " * (share < 1) + term for share, term in terms if share)

    def stages(self) -> str:
        stages, role = [stage.values for stage in self.values["stages"]], self.role
        repeats = self.values["repeat"] and not role.nested
        first = [self.start()] if self.values["start"] else []
        given = bool(first) or role.given or (None if repeats else role.given)
        lines = []
        for stage in stages:
            name = self.called(stage["search"], Role(role.nested, given, stage["patience"]))
            share = f", with {percent(stage['share'])} of the budget that is left"
            lines.append(f"s <- {name}({'s' * (given is not False)}){share * (stage['share'] < 1)}")
            given = True
        if repeats:
            lines = [self.loop(), *(f"    {line}" for line in lines)]
        elif ends := listing(self.endings(), "or"):
            lines.append(f"the stages end early once {ends}")
        return "\n".join(filter(None, first + lines))

    def markers(self) -> dict[str, Callable[[], str | None]]:
        """The words for the outlines' capitals. None drops the line."""
        values = self.values
        return {
            "LOOP": self.loop,
            "LIMITS": self.limits,
            "NEW": self.new,
            "START": self.start,
            "MEMBERS": self.members,
            "CENTRE": self.centre,
            "ISLANDS": self.islands,
            "MIGRATION": self.migration,
            "SCALARISED": self.scalarised,
            "STAGES": self.stages,
            "ACCEPT": lambda: self.words.acceptance(values["accept"]),
            "RESTART": lambda: self.count(values["restart"]) if values["restart"] else None,
            "SHORTCUT": lambda: ", which stops if it is back at f(s)" * values["shortcut"],
            "PROPOSAL": self.proposal,
            "REPLACEMENT": lambda: self.words.replacement(values["replacement"]),
            "SLACK": lambda: f" - {self.term('slack')} * room to spare" * bool(values["slack"]),
            "GIVEN": lambda: "()" if self.role.given is False else "(s)",
        }

    def step(self, line: str) -> str | None:
        """None if it does not apply."""
        margin, markers = line[: len(line) - len(line.lstrip())], self.markers()
        for form in line.strip().split(" | "):
            if any(is_off(self.values.get(key)) for key in SWITCHES & {*PLACEHOLDER.findall(form)}):
                continue
            pieces = re.split(rf"({'|'.join(markers)}|\{{\w+\}})", form)
            texts = []
            for piece in pieces:
                text = markers[piece]() if piece in markers else self.placed(piece)
                if text is None:
                    return None
                texts.append(text)
            step = re.sub(r"^with probability 1: |(?<= )1 \* (?=\()", "", "".join(texts))
            return margin + step.replace("at 1 times the usual rate", "at the usual rate")
        return None

    def placed(self, piece: str) -> str:
        if piece != "{inner}":
            return self.words.filled(piece, self.values)
        # Later rounds go on from the first one's result.
        first = self.role.given or None
        given = {"penalised": self.role.given, "on": True}.get(self.search.component.name, first)
        return self.called(self.values["inner"], self.role._replace(given=given))

    def lines(self) -> Iterator[str]:
        steps = "\n".join(filter(None, map(self.step, self.outline.steps.split("\n")[1:])))
        moves = self.values["moves"] if self.search.component.name == "vnd" else []
        for number, move in enumerate(moves, 1):
            self.words.define(f"N_{number}", [f"= {self.words.term(move, 'move')}"])
        self.writer.symbols.update(re.findall(r"\b(f)\(", steps))
        self.writer.symbols.update("n" * bool(re.search(r"(ln|\*) n\b", steps)))
        name = self.writer.name(self.search, self.role)
        yield f"procedure {name}({'s' * (self.role.given is not False)})"
        yield from (f"    {line}" for line in steps.split("\n"))
        yield from definition_lines(self.words)


def percent(share: float) -> str:
    return f"{100 * share:.4g}%"


def definition_lines(words: Phraser) -> Iterator[str]:
    if words.definitions:
        yield "  where"
    for name, (first, *more) in words.definitions.items():
        yield from (f"    {line}" for line in (f"{name} {first}", *more))


class Writer:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.symbols: set[str] = set()
        self.procedures: list[tuple[Design, Role]] = []

    def name(self, search: Design, role: Role) -> str:
        """Procedures of one template are numbered from the second on."""
        if (search, role) not in self.procedures:
            self.procedures.append((search, role))
        earlier = self.procedures[: self.procedures.index((search, role))]
        number = 1 + sum(own.component is search.component for own, _ in earlier)
        outline = OUTLINES.get(search.component.name)
        return (outline.title if outline else search.component.name.title()) + str(number) * (
            number > 1
        )

    def choice(self, design: Design) -> list[str]:
        short, long = (self.name(branch, Role()) for branch in design.branches())
        values = design.values
        tests = [f"the budget is at most {number_text(values['up_to'])} (work or seconds)"]
        if values["smallest"] or values["largest"]:
            self.symbols.add("n")
            least, most = f"{values['smallest']} <= ", f" <= {values['largest']}"
            tests.append(f"{least * bool(values['smallest'])}n{most * bool(values['largest'])}")
        return [f"if {listing(tests)}: return {short}()", f"else: return {long}()"]

    def own_procedure(self, design: Design, role: Role) -> list[str]:
        words = Phraser(self.problem, self.symbols, lambda part: self.name(part, Role(True, True)))
        for key, value in inside(design).items():
            is_formula = isinstance(value, Expression)
            text = formula_phrase(value) if is_formula else words.term(value, key)
            words.definitions.setdefault(key, [f"= {text}"])
        name, once = self.name(design, role), " once" * design.one_pass
        steps = [f"procedure {name}()", f"    run the problem's own code{once}"]
        return [*steps, *definition_lines(words)]

    def blocks(self, design: Design) -> Iterator[list[str]]:
        if len(design.branches()) > 1:
            yield self.choice(design)
        else:
            self.name(design, Role())
        # Writing one procedure adds those that it calls to the list.
        for search, role in self.procedures:
            if search.component.name in OUTLINES:
                yield list(Procedure(self, search, role).lines())
            else:
                yield self.own_procedure(search, role)
        is_maximised = self.problem.sign < 0 and not self.problem.specification.objectives
        negated = {"f": "f(s) is the objective of s, negated so that less is better"}
        glossary = GLOSSARY | (negated if is_maximised else {})
        if notes := [f"{note}." for symbol, note in glossary.items() if symbol in self.symbols]:
            yield notes


def folded_line(line: str) -> str:
    text = line.lstrip()
    margin = " " * (len(line) - len(text) + (0 if text.startswith("An option") else 6))
    # A parameter stays with its value.
    lines = textwrap.wrap(
        re.sub(r"(\w) = (?=[\d.e-]+[,)])", "\\1\0=\0", line),
        LINE_WIDTH,
        subsequent_indent=margin,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return "\n".join(lines).replace("\0", " ")


def pseudocode(problem: Problem, design: Design) -> str:
    blocks = Writer(problem).blocks(design)
    return "\n\n".join("\n".join(map(folded_line, block)) for block in blocks)
