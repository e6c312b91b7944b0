"""The grammar and the designs that follow from what a user has declared."""

import math
from collections.abc import Sequence

from ..components.component import Parameter
from .declaration import Declaration
from .operators import CustomOperator
from .solutions import STANDARD_MOVES

# The rules to which each kind of operator is added.
OPERATOR_RULES = {
    "mutation": ("<mutation> |= {}", "<kick> |= mutate({})"),
    "value": ("<rate> |= {}", "<strength> |= {}"),
}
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


def operator_rules(operators: Sequence[CustomOperator]) -> str:
    """Each operator stands with its defaults, and with any values of its parameters."""
    lines = []
    for operator in operators:
        name, parameters = operator.name, operator.component.parameters
        ranges = ", ".join(f"{key}={parameter_range(p)}" for key, p in parameters.items())
        symbol = f"<own {operator.kind} {name}>"
        lines.append(f"{symbol} ::= {name}" + f" | {name}({ranges})" * bool(ranges))
        usual = (f"<{operator.kind}> |= {{}}",)
        lines += [rule.format(symbol) for rule in OPERATOR_RULES.get(operator.kind, usual)]
    return "".join(f"{line}\n" for line in lines)


def fast_moves(problem: Declaration) -> list[str]:
    """The standard moves that deltas price."""
    moves = [m for m in STANDARD_MOVES[problem.encoding] if f"delta {m}" in problem.functions]
    return [*moves, "swap"] if moves == ["reassign"] else moves


def derived_grammar(problem: Declaration, operators: Sequence[CustomOperator]) -> str:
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


def derived_designs(problem: Declaration, operators: Sequence[CustomOperator]) -> dict[str, str]:
    """`generic` is the default until the user stores one."""
    own = [operator.name for operator in operators if operator.kind == "move"]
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
