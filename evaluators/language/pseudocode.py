"""A design as indented pseudocode, with a procedure for each search in it."""

import re
from collections.abc import Iterator
from typing import Any

from ...components.control.value import Constant
from ...components.search.templates.search import Search
from ...problems.problem import Problem
from .design import Call, Design, written
from .places import brief_call, brief_text, inside, usual_value

# A line is left out if it names a parameter that is switched off.
ITERATED = """
    improve s by {improve}
    LOOP
        %s
        improve t by {improve}
        s = t if that is accepted by {accept}
        restart after {restart} sweeps of no progress"""
POPULATION = """
    P = {population} solutions
    improve each by {improve}
    split P into islands: {islands}
    LOOP
        %s
        restart after {restart} generations of no progress"""
BREEDING = """for each child:
            %s
            with chance {mutation_rate}, mutate it by {mutation}
            with chance {improve_rate}, improve it by {improve}
        """
OUTLINES = {
    "local_search": """
    while that improves s:
        make a move of {move}""",
    "vnd": """
    while that improves s:
        make a move of the first neighbourhood that has one, of {moves}""",
    "annealing": """
    LOOP
        t = s after a random move of {move}
        s = t if that is accepted by {accept}""",
    "tabu": """
    LOOP
        look at the moves of {move}
        but only at a sample of {sample}
        make the best that is not tabu, or that gives a new best
        for this many iterations, undoing it is tabu: {tenure}""",
    "ils": ITERATED % "t = s, kicked by {kick}",
    "hyper_heuristic": ITERATED % "t = s, changed by {heuristics}",
    "lns": ITERATED
    % """k = {strength}
        t = s without k elements, chosen by {ruin}
        put them back by {recreate}""",
    "ea": POPULATION
    % (
        BREEDING
        % """choose its parents by {parents}, and copy the first
            with chance {crossover_rate}, cross them by {crossover}"""
        + "P = the survivors by {replacement}"
    ),
    "brkga": POPULATION
    % (
        BREEDING % "cross the keys of an elite and another member by {crossover}"
        + """keep the elite, whose share is {elite}
        fill a share of P with random keys: {mutants}
        fill the rest with the children"""
    ),
    "de": POPULATION
    % (
        BREEDING
        % """build a donor by {donor}
            with differences weighted by {scale}
            cross its keys with one member's by {crossover}"""
        + "each child replaces its member unless it is worse"
    ),
    "swarm": POPULATION
    % """for each particle:
            mix it with another by {inertia}
            mix its own best with it by {cognition}
            mix the swarm's best with it by {society}
            move it to the best of these three and of all three in a row
            with chance {improve_rate}, improve it by {improve}""",
    "cma": """
    LOOP
        draw {samples} times the usual samples from a normal distribution around its mean
        move the mean to the best of them, whose share is {elite}
        adapt the step and the covariance to their path
        once it has converged, restart with {growth} times the samples""",
    "trade_off": """
    for {rounds} rounds:
        weigh the objectives anew
        s = the front's best solution under these weights
        improve s by {inner}, and add to the front whatever is not dominated""",
    "resampled": """
    for {rounds} rounds, each {growth} times as long as the last:
        draw as many new seeds as leave room for {tries} solutions for each element
        improve s by {inner}, with the mean over these seeds as the cost""",
    "penalised": """
    improve s by {inner}, while a violation weighs {weight}""",
    "on": """
    improve {decision} alone by {inner}""",
    "mmas": POPULATION
    % """for each ant:
            build a solution, weighing pheromone by {alpha} and visibility by {beta}
            taking long shots by {flight}
            with chance {improve_rate}, improve it by {improve}
        evaporate a share of the pheromone: {evaporation}
        lay pheromone on the best solution""",
}
PLACEHOLDER = re.compile(r"\{(\w+)\}")
LIMIT_WORDS = {"sweeps": "for {} sweeps", "patience": "until {} sweeps bring no new best"}


class Writer:
    def __init__(self, problem: Problem, design: Design) -> None:
        self.problem, self.brief = problem, brief_call(problem)
        # Each search, and whether it runs inside another.
        self.procedures = [(design, False)]

    def name(self, search: Design, nested: bool) -> str:
        if (search, nested) not in self.procedures:
            self.procedures.append((search, nested))
        return f"{search.component.name.upper()}_{self.procedures.index((search, nested)) + 1}"

    def text(self, value: Any, indent: int = 0, nested: bool = True) -> str:
        def call(part: Any) -> Call:
            if isinstance(part, Design) and issubclass(part.component, Search):
                return self.name(part, nested), [], ""
            return self.brief(part)

        return written(value, call, indent)

    def filled(self, line: str, values: dict[str, Any]) -> Iterator[str]:
        indent = len(line) - len(line.lstrip())
        if not any(is_off(values.get(key)) for key in PLACEHOLDER.findall(line)):
            nested = "{inner}" not in line
            text = PLACEHOLDER.sub(lambda match: self.text(values[match[1]], indent, nested), line)
            yield text.replace("with chance 1, ", "")

    def limits(self, values: dict[str, Any]) -> list[str]:
        return [
            form.format(self.text(values[k])) for k, form in LIMIT_WORDS.items() if values.get(k)
        ]

    def stages(self, stages: list[Design], nested: bool) -> Iterator[str]:
        for stage in (part.values for part in stages):
            share = [f"for {stage['share']:.0%} of the budget left"] * (stage["share"] < 1)
            limits = " or ".join(share + self.limits(stage))
            yield f"    improve s by {self.text(stage['search'], 4, nested)} {limits}".rstrip()

    def procedure(self, search: Design, nested: bool) -> Iterator[str]:
        values, outline = inside(search), OUTLINES.get(search.component.name, "")
        usual = f"for {search.component.usual_sweeps:g} sweeps"  # type: ignore[attr-defined]
        loop = " or ".join(self.limits(values)) or (usual if nested else "within the budget")
        yield f"{self.name(search, nested)}(s):"
        if not nested and "start" in values:
            start = self.text(values["start"], 4) if values["start"] else "random"
            yield f"    new solutions come from {start}"
        yield from self.stages(values.get("stages", []), nested)
        for line in outline.replace("LOOP", f"repeat {loop}:").split("\n")[1:]:
            yield from self.filled(line, values)
        shown = {
            *PLACEHOLDER.findall(outline),
            "start",
            "stages",
            *(LIMIT_WORDS if "LOOP" in outline else ()),
        }
        for key, value in values.items():
            if key not in shown and value != usual_value(self.problem, search, key):
                yield f"    all this with {key} = {self.text(value, 4)}"
        yield "    return the best solution met\n"


def is_off(value: Any) -> bool:
    constant = isinstance(value, Design) and value.component is Constant
    return not (value.values["number"] if constant else value)


def pseudocode(problem: Problem, design: Design) -> str:
    if len(design.branches()) > 1:
        short, long = (pseudocode(problem, branch) for branch in design.branches())
        ends = {"from": design.values["smallest"], "up to": design.values["largest"]}
        size = "".join(f", {word} size {end}" for word, end in ends.items() if end)
        limit = f"With up to {design.values['up_to']:g} work or seconds{size}"
        return f"{limit}:\n\n{short}\n\nOtherwise:\n\n{long}"
    if design.component.name == "penalised":
        weight, slack = (brief_text(problem, design.values[key]) for key in ("weight", "slack"))
        heading = f"A violation weighs {weight}, and room to spare {slack}."
        return f"{heading}\n\n{pseudocode(problem, design.values['inner'])}"
    if design.one_pass:
        return f"One pass of {brief_text(problem, design, 0)}"
    writer = Writer(problem, design)
    # Writing one procedure adds those that it calls to the list.
    lines = [line for item in writer.procedures for line in writer.procedure(*item)]
    return "\n".join(lines).rstrip()
