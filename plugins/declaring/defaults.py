"""The grammar and the designs that follow from what a user has declared."""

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
FORMULA_PARTS = "%include operations"
COOLING = "metropolis(temperature=geometric({}, {}, reheats=0))"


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
    return [*moves, "swap"] if moves == ["reassign"] else moves


def derived_grammar(problem: Declaration, operators: Sequence[CustomOperator]) -> str:
    if problem.encoding == "simulation":
        return rules_grammar(problem, operators)
    part = "orders" if problem.encoding == "order" else problem.encoding
    lines = [f"%include {part}"]
    if problem.constrained:
        lines += ["%include penalties"]
        lines += ["<design> ::= penalised(<whole>, weight=<penalty>, slack=<slack>)"]
    if moves := fast_moves(problem):
        written = (
            f"{move}(<scope>)" if move not in ("flip", "reassign") else move for move in moves
        )
        lines += [
            "# The moves whose deltas are given.",
            f"<standard-move> ::= {' | '.join(written)}",
        ]
    if "distance" in problem.functions and problem.encoding != "lists":
        lines += ["<scope> |= neighbours=1..10 | neighbours=10..40 log", "<ruin> |= near"]
    if problem.optional:
        lines += ['<left-out> ::= ", "extra=1..1000 log, thrift=<thrift>, overload=<overload>']
        lines += ["<overload> ::= 0 | 0.01..1.0 log"]
        lines += ["<thrift> ::= 0 | 0.1..100.0 log"]
    return "\n".join(lines) + "\n" + operator_rules(operators)


def derived_designs(problem: Any, operators: Sequence[CustomOperator]) -> dict[str, str]:
    """`generic` is the default until the user stores one."""
    if problem.encoding == "simulation":
        rules = [p.variables[0] for p in problem.component.parameters.values() if p.variables]
        return {"default": f"simulate({', '.join(rules)})"}
    own = [item.name for item in operators if item.kind == "move" and not has_rule(item)]
    generic = ruin_and_recreate(problem) if problem.encoding == "lists" else annealing(problem, own)
    designs = {"generic": generic, "default": generic}
    if problem.encoding == "lists":
        designs["swarm"] = "swarm" if problem.free else "swarm(decoder=separators)"
    return designs


def annealing(problem: Declaration, own: list[str]) -> str:
    if problem.encoding == "keys":
        return "annealing(union([nudge(deviation=0.03), nudge(deviation=0.3)]))"
    usual = {"order": ["insert", "swap"], "bits": ["flip"], "choices": ["reassign", "swap"]}
    moves = fast_moves(problem) or usual[problem.encoding]
    if moves == ["flip"] and problem.constrained:
        moves = ["flip", "swap"]
    if "distance" in problem.functions and problem.encoding == "order":
        moves = [f"{move}(neighbours=10)" for move in moves]
    moves += own
    slot = moves[0] if len(moves) == 1 else f"union([{', '.join(moves)}])"
    search = (
        f"annealing({slot}, accept={COOLING.format(0.251, 0.00398)}, in_turn=true, start=random)"
    )
    return penalised(problem, search, 0.1)


def ruin_and_recreate(problem: Declaration) -> str:
    """Slack induction by string removals (Christiaens and Vanden Berghe 2020)."""
    rest = "neighbours=8" if "distance" in problem.functions else "neighbours=0"
    rest += ", extra=20, thrift=5.01, overload=0.316" * problem.optional
    orders = (
        ("random", "0.5 * random + cost", "1 * random + cost")
        if problem.optional
        else ("random", "0 - excess", "0 - cost")
    )
    recreates = ", ".join(f"cheapest({order}, {rest})" for order in orders)
    search = (
        f"lns(strings(longest=10), adaptive([{recreates}], select=uniform),"
        f" strength=between(3, 20), accept={COOLING.format(0.316, 0.01)},"
        " start=insertion(neighbours=8))"
    )
    return penalised(problem, search, 0.8 if problem.optional else 0.95)


def penalised(problem: Declaration, search: str, target: float) -> str:
    rule = f"feasibility_rule(target={target}, factor=1.02)"
    return f"penalised({search}, weight={rule})" if problem.constrained else search
