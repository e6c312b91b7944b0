"""The grammar that follows from what a user has declared."""

import math
from collections.abc import Sequence
from typing import Any

from ...components.core.component import Parameter
from ..checking.solutions import STANDARD_MOVES
from .declaration import Declaration
from .operators import CustomOperator

# The rules to which each kind of operator is added.
OPERATOR_RULES = {
    "mutation": ("<mutation> |= {}", "<kick> |= mutate({})"),
    "value": ("<rate> |= {}", "<strength> |= {}"),
}
FORMULA = """\
<{0}> ::= <{0} variable> | <{0} variable> | <{0} variable> | <{0} variable> | <constant>
    | (<{0}> <arithmetic> <{0}>) | (<{0}> <arithmetic> <{0}>)
    | (<{0}> <arithmetic> <{0}>) | (<{0}> <arithmetic> <{0}>) | (<constant> * <{0}>)
    | <binary>(<{0}>, <{0}>) | <unary>(<{0}>) | choose(<{0}>, <{0}>, <{0}>)"""
# By the component that they bring in. They stand in no included grammar, since a user's operator
# may have taken its name.
ADDED_RULES = {
    "thermostat": """\
<cooling> |= <thermostat> | <thermostat>
<thermostat> ::= metropolis(temperature=thermostat(geometric(0.001..10.0 log, 0.00001..0.1 log),
                                                   pace=<pace>))
<pace> ::= 3 | 5 | 10 | 20 | 50 | 200""",
    "mix": """\
<cooled-walk> |= mix([<move>, <moves>], floor=<floor>), accept=<cooling>, in_turn=<in-turn>
<moves> ::= <move> | <move>, <moves>
<floor> ::= 0.03 | 0.1 | 0.3 | 0.6 | 1""",
    "chain": "<move> |= chain(longest=2..5)",
    "conflicts": "<ruin> |= random | conflicts(<standard-move>, share=0.1..1.0)",
    "oscillation": """\
<penalty> |= oscillation(climb=10..1000 log, drop=<drop>)
           | oscillation(climb=10..1000 log, drop=<drop>)
<drop> ::= 0.5 | 0.7 | 0.8 | 0.9 | 0.95 | 0.98 | 0.99""",
}
CONFLICT_RULES = """\
<favourite> |= tabu(in_conflict(<standard-move>), tenure=<conflict-tenure>, start=<start>)
             | sequence([stage(<anneals>, share=0.1..0.9),
                         stage(tabu(in_conflict(<standard-move>), tenure=<conflict-tenure>))])
<long-walk> |= tabu(in_conflict(<standard-move>), tenure=<conflict-tenure>, <part>)
<conflict-tenure> ::= by_conflicts(spread=2..50 log, each=0.0..2.0)
<move> |= in_conflict(<standard-move>)"""
PENALISED = "penalised({}, weight=<penalty>, slack=<slack><balance>)"
MIXED_WALK_RULES = """\
<all-moves> |= mix([<move>, <more-moves>], floor=<floor>)
             | mix([<move>, <more-moves>], floor=<floor>)
<cold-accept> |= <thermostat>"""
LIST_WALK_RULES = """\
<favourite> |= <plain-walk> | <plain-walk> | <plain-walk> | <plain-walk>
<floor> ::= 0.03 | 0.1 | 0.3 | 0.6 | 1"""
AMOUNT_WALK_RULES = """\
<whole-part> |= sequence([stage(<strategy>, share=0.1..0.9), stage(<rugged>, share=0.1..0.9),
                          stage(<plain-walk>)])
<rugged> ::= <plain-walk>
           | ea(population=2..30, replacement=steady_state, crossover=on_keys(<key-crossover>),
                crossover_rate=1, improve=annealing(<all-moves>, accept=<cold-accept>,
                                                    sweeps=1000000000, share=<inner-share>))"""
TRADE_OFF_RULES = """\
<front> ::= <trade-off> | sequence([<front-stage>, stage(<trade-off>)])
          | sequence([<front-stage>, <front-stage>, stage(<trade-off>)])
<front-stage> ::= stage(<trade-off>, share=0.10..0.90 step 0.05)
<trade-off> ::= trade_off(<weighed>, rounds=<rounds>, ends=0.0..0.6, bend=0.0..1.0)
<rounds> ::= 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 12 | 20 | 30 | 50 | 100 | 200 | 500 | 1000 | 2000"""
# For each encoding of a decision, what stands inside `on` in each kind of slot.
DECISION_RULES = {
    "order": {
        "move": ["swap(<reach>)", "insert(<reach>)", "reverse(<reach>)"],
        "kick": ["rebuild(<order-ruin>, best_move(insert(<reach>)), strength=<strength>)"],
        "mutation": ["swap", "shift", "two_opt"],
        "crossover": ["ox", "pmx", "two_point", "uniform"],
    },
    "bits": {
        "move": ["flip", "swap"],
        "mutation": ["reset(strength=<strength>)"],
        "crossover": ["uniform", "two_point"],
    },
    "choices": {
        "move": ["reassign", "swap"],
        "kick": ["rebuild(random, best_move(reassign), strength=<strength>)"],
        "mutation": ["reset(strength=<strength>)"],
        "crossover": ["uniform(aligned=<aligned>)", "two_point"],
    },
    "lists": {
        "move": [
            "relocate(neighbours=0, longest=1..3)",
            "exchange(neighbours=0, longest=1..3)",
            "two_opt(neighbours=0)",
        ],
        "kick": ["rebuild(<list-ruin>, cheapest(random, neighbours=0), strength=<strength>)"],
        "crossover": ["list_exchange(share=0.1..1.0)"],
    },
    "keys": {
        "move": ["nudge(deviation=<deviation>)"],
        "mutation": [
            "on_keys(gaussian(strength=<strength>, deviation=<deviation>), decoder=order)"
        ],
        "crossover": ["on_keys(<key-crossover>, decoder=order)"],
    },
}
DECISION_RULES["amounts"] = DECISION_RULES["keys"] | {
    "move": ["step(<lengths>)", "transfer(<lengths>, <reach>)"],
    "block": ["cma(step=0.01..0.5 log, share=0.001..0.2 log)"],
}
RUN_MOVE_RULES = [
    "fill_run(longest=1..7)",
    "exchange_runs(longest=1..20)",
    "swap_runs(longest=1..7)",
    "slide_run(longest=1..10)",
]
FORMULA_PARTS = "%include operations"


def parameter_range(declared: Parameter) -> str:
    low, high = declared.low, declared.high
    if low == high or not math.isfinite(high - low) or high - low > 1e14:
        return str(declared.default)
    ends = (
        f"{int(low)}..{int(high)}" if declared.hint is int else f"{float(low)!r}..{float(high)!r}"
    )
    if low > 0 and high >= 100 * low:
        return f"{ends} log"
    return ends if declared.hint is int else f"{ends} step {(high - low) / 20:.3g}"


def own_productions(symbol: str, component: Any, vary: bool = True) -> list[str]:
    """A rule for a user's component, with its defaults and, if `vary`, with any values of its
    parameters; and the rules for its formulas."""
    formulas, ranges, lines = [], [], []
    for key, declared in component.parameters.items():
        if declared.variables:
            own = f"{component.name} {key}"
            formulas.append(f"{key}=<{own}>")
            lines += [FORMULA.format(own), f"<{own} variable> ::= {' | '.join(declared.variables)}"]
        elif vary:
            ranges.append(f"{key}={parameter_range(declared)}")
    calls = (f"({', '.join(parts)})" * bool(parts) for parts in (formulas, formulas + ranges))
    options = " | ".join(dict.fromkeys(component.name + call for call in calls))
    return [f"{symbol} ::= {options}", *lines]


def has_rule(operator: CustomOperator) -> bool:
    return any(declared.variables for declared in operator.component.parameters.values())


def operator_rules(operators: Sequence[CustomOperator]) -> str:
    lines = [FORMULA_PARTS] * any(map(has_rule, operators))
    for operator in operators:
        symbol = f"<own {operator.kind} {operator.name}>"
        lines += own_productions(symbol, operator.component)
        usual = (f"<{operator.kind}> |= {{}}",)
        lines += [rule.format(symbol) for rule in OPERATOR_RULES.get(operator.kind, usual)]
    return "".join(f"{line}\n" for line in lines)


def rules_grammar(problem: Any, operators: Sequence[CustomOperator]) -> str:
    """Of designs that are one pass of a simulation, or of a start that has a rule."""
    if problem.encoding == "simulation":
        lines = own_productions("<design>", problem.component)
    elif starts := [item for item in operators if item.kind == "start" and has_rule(item)]:
        options = (f"construct(start=<{start.name}>)" for start in starts)
        lines = [f"<design> ::= {' | '.join(options)}"]
        for start in starts:
            lines += own_productions(f"<{start.name}>", start.component, vary=False)
    else:
        return ""
    return "\n".join([*lines, FORMULA_PARTS, ""])


def fast_moves(problem: Declaration) -> list[str]:
    """The standard moves that deltas price."""
    moves = [m for m in STANDARD_MOVES[problem.encoding] if f"delta {m}" in problem.functions]
    needs_swaps = moves == ["reassign"] or (moves == ["flip"] and problem.constrained)
    return [*moves, "swap"] if needs_swaps else moves


def added_rules(problem: Declaration, taken: set[str]) -> list[str]:
    is_choices = problem.encoding in ("bits", "choices")
    serves = {
        "thermostat": problem.encoding != "keys",
        "mix": is_choices or problem.encoding in ("order", "amounts", "decisions"),
        "chain": is_choices,
        "conflicts": is_choices or "conflict" in problem.functions,
        "oscillation": problem.constrained,
    }
    return [rules for name, rules in ADDED_RULES.items() if serves[name] and name not in taken]


def decision_rules(problem: Declaration) -> list[str]:
    slots: dict[str, list[str]] = {}
    for key, decision in problem.decisions.items():
        offered = DECISION_RULES[decision.encoding]
        for slot, own in (
            offered | {"move": offered["move"] + RUN_MOVE_RULES * decision.grid}
        ).items():
            slots.setdefault(slot, []).extend(f"on({key}, {text})" for text in own)
    crossovers = (
        " | ".join(f"on({key}, {text})" for text in DECISION_RULES[decision.encoding]["crossover"])
        for key, decision in problem.decisions.items()
    )
    lines = [
        f"<{key} crossover> ::= {own}"
        for key, own in zip(problem.decisions, crossovers, strict=True)
    ]
    every = f"each([{', '.join(f'<{key} crossover>' for key in problem.decisions)}])"
    lines += [f"<crossover> ::= {every} | {every} | {' | '.join(slots.pop('crossover'))}"]
    lines += [f"<move> ::= {' | '.join(slots.pop('move'))}"]
    slots["improver"] = slots.pop("block", [])
    return lines + [f"<{slot}> |= {' | '.join(own)}" for slot, own in slots.items() if own]


def whole_solution_rules(problem: Declaration, taken: set[str]) -> list[str]:
    """For an objective that prices every move itself."""
    lines = decision_rules(problem) if problem.decisions else []
    lines += ["%include walks", "<whole> |= <walks> | <walks>"]
    lines += [MIXED_WALK_RULES] * (problem.encoding != "keys" and not taken & {"mix", "thermostat"})
    lines += [LIST_WALK_RULES] * (problem.encoding == "lists")
    lines += [AMOUNT_WALK_RULES] * (problem.encoding == "amounts")
    lines += ["%include penalties"] * problem.constrained
    lines += [f"<weighed> ::= {PENALISED.format('<whole>') if problem.constrained else '<whole>'}"]
    lines += [TRADE_OFF_RULES] * problem.traded
    design = "<front>" if problem.traded else "<weighed>"
    if problem.replications:
        design = f"resampled({design}, rounds=1..12, growth=1.0..3.0, tries=0.1..1000.0 log)"
    return [*lines, f"<design> ::= {design}"]


def derived_grammar(problem: Declaration, operators: Sequence[CustomOperator]) -> str:
    if problem.encoding == "simulation":
        return rules_grammar(problem, operators)
    part = "orders" if problem.encoding == "order" else problem.encoding
    lines = [f"%include {'grids' if problem.grid else part}"]
    if problem.judged_for:
        lines += whole_solution_rules(problem, {operator.name for operator in operators})
    elif problem.constrained:
        lines += ["%include penalties", f"<design> ::= {PENALISED.format('<whole>')}"]
    lines += added_rules(problem, {operator.name for operator in operators})
    if len(problem.constraints) > 1:
        lines += ['<balance> |= ", "balance=0.001..0.3 log']
    if moves := fast_moves(problem):
        written = (
            f"{move}(<scope>)" if move not in ("flip", "reassign") else move for move in moves
        )
        lines += [
            "# The moves whose deltas are given.",
            f"<standard-move> ::= {' | '.join(written)}",
        ]
        if problem.encoding != "order":
            recent = (f"{move}(recent=<recent>)" for move in moves)
            lines += [f"<recent-move> ::= {' | '.join(recent)}"]
    if "conflict" in problem.functions:
        lines += [CONFLICT_RULES]
    if "repair" in problem.functions:
        lines += ["<favourite> |= <breeding> | <breeding>"]
    if problem.precedence:
        lines += ["<recreate> ::= best_move(<standard-move>)"]
    if "distance" in problem.functions and problem.encoding != "lists":
        lines += ["<scope> |= neighbours=1..10 | neighbours=10..40 log", "<ruin> |= near"]
    if problem.optional:
        lines += ['<left-out> ::= ", "extra=1..1000 log, thrift=<thrift>, overload=<overload>']
        lines += ["<overload> ::= 0 | 0.01..1.0 log"]
        lines += ["<thrift> ::= 0 | 0.1..100.0 log"]
    return "\n".join(lines) + "\n" + operator_rules(operators)
