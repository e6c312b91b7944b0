"""What our shared code names, but only some of users' problems can use."""

from collections.abc import Callable
from typing import Any

from ...components.judging import judge
from ...plugins.checking import naming, solutions, verdicts
from ...plugins.compiling import assembly, judged
from ...plugins.declaring import definition, instances, reading
from ...problems.problem import Problem
from ..running import solving
from .statements import read_source

Need = Callable[[Any], Any]


def encoded(*encodings: str) -> Need:
    return lambda declared: any(own.encoding in encodings for own in declared.encodings())


def declaring(*keywords: str) -> Need:
    return lambda declared: any(
        value is not None and value is not False
        for own in declared.encodings()
        for value in map(vars(own).__getitem__, keywords)
    )


def giving(role: str) -> Need:
    return lambda declared: role in declared.functions


def is_judged(declared: Any) -> bool:
    """Any problem without deltas is, under a budget of evaluations."""
    return declared.encoding != "simulation" and not declared.pricing_roles


# Modules and definitions, by a part of their full name, and the problems that need them.
NEEDS: dict[tuple[str, ...], Need] = {
    ("encodings.orders",): encoded("order"),
    ("encodings.keys.model", "encodings.amounts", "AmountView"): encoded("keys", "amounts"),
    ("check_amounts", "amount_ranges"): encoded("amounts"),
    ("encodings.choices",): encoded("bits", "choices"),
    ("encodings.lists", "check_lists"): encoded("lists"),
    ("ListView", "shown_lists_of", "measure_lists_by_judge"): encoded("lists"),
    ("encodings.grids", "grid_hooks", "cells_in"): declaring("grid"),
    ("orders.precedence", "predecessors_in"): declaring("precedence"),
    ("allowed_choices",): declaring("allowed"),
    ("by_names", "by_numbers"): declaring("names", "choice_names", "column_names"),
    ("lists.segments", "segment_hooks"): giving("segment"),
    ("pricing.conflicts",): giving("conflict"),
    ("pricing.state",): giving("state"),
    ("compiling.repairing",): giving("repair"),
    ("pricing.named",): lambda declared: declared.constraints,
    ("encodings.decisions",): lambda declared: declared.decisions,
    ("definition.Judging",): is_judged,
    ("judging.python", "running.foresight"): lambda declared: declared.python,
    ("CompiledJudge", "objective_hooks"): lambda declared: not declared.python,
    ("judging.hypervolume", "front_fields"): lambda declared: declared.traded,
    ("front_members",): lambda declared: declared.objectives,
    ("mean_interval",): lambda declared: declared.replications,
    ("sheets.Frames",): lambda declared: declared.read_tables or not declared.hints,
    ("sheets.fields_in",): lambda declared: declared.hints and not declared.read_tables,
}
# The modules that name them all, and call each only for a problem that needs it.
CHOOSERS = (
    assembly,
    definition,
    instances,
    judge,
    judged,
    naming,
    reading,
    solutions,
    solving,
    verdicts,
)


def full_names(module: str) -> dict[str, str]:
    """For each name in a module: that by which it is known there, and that at its origin."""
    source = read_source(module)
    names = {name: f".{module}.{name}." for own in source.statements for name in own.defines}
    return names | {
        name: f".{module}.{name}. .{origin}.{original}."
        for name, [(origin, original), *_] in source.imports.items()
    }


def idle_names(problem: Problem, reads_tables: bool) -> dict[str, set[str]]:
    """By module."""
    declared = problem.declarations[0] if problem.shipped_as else None
    unneeded = [
        f".{part}."
        for parts, needs in NEEDS.items()
        for part in parts
        if not (declared and needs(declared))
    ]
    unneeded += [".sheets.Frames.", ".sheets.fields_in."] * (not reads_tables)
    return {
        module.__name__: {
            name
            for name, full in full_names(module.__name__).items()
            if any(part in full for part in unneeded)
        }
        for module in CHOOSERS
    }
