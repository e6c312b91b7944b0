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
FORMULA_PARTS = "%include operations"
COOLING = "metropolis(temperature=geometric({}, {}, reheats=0))"
THERMOSTAT = "metropolis(temperature=thermostat(geometric({}, {}), pace=10))"
FEASIBILITY = "feasibility_rule(target={}, factor=1.02)"
RUN_MOVES = [
    "fill_run(longest=3)",
    "exchange_runs(longest=10)",
    "swap_runs(longest=3)",
    "slide_run(longest=6)",
]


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
        "mix": is_choices or problem.encoding == "order",
        "chain": is_choices,
        "conflicts": is_choices or "conflict" in problem.functions,
        "oscillation": problem.constrained,
    }
    return [rules for name, rules in ADDED_RULES.items() if serves[name] and name not in taken]


def derived_grammar(problem: Declaration, operators: Sequence[CustomOperator]) -> str:
    if problem.encoding == "simulation":
        return rules_grammar(problem, operators)
    part = "orders" if problem.encoding == "order" else problem.encoding
    lines = [f"%include {'grids' if problem.grid else part}"]
    if problem.constrained:
        lines += ["%include penalties"]
        lines += ["<design> ::= penalised(<whole>, weight=<penalty>, slack=<slack><balance>)"]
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


def derived_designs(problem: Any, operators: Sequence[CustomOperator]) -> dict[str, str]:
    """`generic` is the default until the user stores one."""
    if problem.encoding == "simulation":
        rules = [p.variables[0] for p in problem.component.parameters.values() if p.variables]
        return {"default": f"simulate({', '.join(rules)})"}
    own = [item.name for item in operators if item.kind == "move" and not has_rule(item)]
    if problem.encoding == "lists":
        generic = ruin_and_recreate(problem)
    elif "repair" in problem.functions and not (fast_moves(problem) or problem.by_lines or own):
        generic = breeding(problem)
    else:
        generic = annealing(problem, own, {item.name for item in operators})
    designs = {"generic": generic, "default": generic}
    if problem.encoding == "lists":
        designs["swarm"] = "swarm" if problem.free else "swarm(decoder=separators)"
    return designs


def generic_moves(problem: Declaration) -> list[str]:
    """Those that deltas price, if any do."""
    moves = fast_moves(problem)
    if problem.grid:
        moves = [*moves, *RUN_MOVES]
    elif problem.encoding == "order":
        scope = "(neighbours=10)" * ("distance" in problem.functions)
        moves = [move + scope for move in moves or STANDARD_MOVES["order"]]
    elif moves != ["flip"]:
        moves = [STANDARD_MOVES[problem.encoding][0], "swap", "swap(recent=0.316)"]
        moves += ["swap(recent=0.1)"] * (problem.encoding == "bits")
    return moves + ["in_conflict(reassign)"] * (
        "conflict" in problem.functions and problem.encoding == "choices"
    )


def annealing(problem: Declaration, own: list[str], taken: set[str]) -> str:
    """A budget that is long for the instance goes into several anneals. Where a user's operator has
    taken the name of one of its parts, a plainer part stands in."""
    if problem.encoding == "keys":
        return "annealing(union([nudge(deviation=0.03), nudge(deviation=0.3)]))"
    moves = generic_moves(problem) + own
    several = "union" if "mix" in taken else "mix"
    slot = moves[0] if len(moves) == 1 else f"{several}([{', '.join(moves)}])"
    rates = {"order": (0.501, 0.002), "bits": (0.316, 0.000501), "choices": (0.501, 0.000501)}
    accept = THERMOSTAT.format(*((0.0251, 0.0001) if problem.grid else rates[problem.encoding]))
    accept = COOLING.format(0.251, 0.001) if "thermostat" in taken else accept
    # In turn, all elements would be offered the same choice at once, and crowd into it.
    in_turn = str(len(moves) == 1 and problem.encoding != "choices").lower()
    search = f"annealing({slot}, accept={accept}, in_turn={in_turn}, passes=50, start=random)"
    weight = f"oscillation(climb=100, drop={0.98 if problem.grid else 0.95})"
    weight = FEASIBILITY.format(0.1) if "oscillation" in taken else weight
    search = f"sequence([stage({search})], repeat=true)"
    if "in_conflict(reassign)" in moves:
        # Annealing finds the right region, and tabu search is better at the last few conflicts.
        tabu = "tabu(in_conflict(reassign), tenure=by_conflicts(spread=10, each=0.6))"
        search = f"sequence([stage({search}, share=0.6), stage({tabu})])"
    return penalised(problem, search, weight)


def breeding(problem: Declaration) -> str:
    """A repair acts on whole new solutions, which a population makes the most of."""
    crossover, mutation = (
        ("two_point", "shift") if problem.encoding == "order" else ("uniform", "reset")
    )
    population = (
        f"ea(population=100, start=random, parents=tournament(size=1), replacement=mother,"
        f" crossover={crossover}, crossover_rate=1, mutation={mutation}, mutation_rate=1)"
    )
    walk = f"ils(mutate({mutation}), start=random, accept={THERMOSTAT.format(0.0316, 0.002)})"
    search = f"sequence([stage({population}, share=0.9), stage({walk})])"
    return penalised(problem, search, FEASIBILITY.format(0.5))


def ruin_and_recreate(problem: Declaration) -> str:
    """Slack induction by string removals (Christiaens and Vanden Berghe 2020)."""
    rest = "neighbours=8" if "distance" in problem.functions else "neighbours=0"
    rest += ", further=40" if "distance" in problem.functions else ", further=200"
    rest += ", extra=20, thrift=5.01, overload=0.316" * problem.optional
    orders = (
        ("random", "0.5 * random + cost", "1 * random + cost")
        if problem.optional
        else ("random", "0 - excess", "0 - cost")
    )
    recreates = ", ".join(f"cheapest({order}, {rest})" for order in orders)
    ruin, improve = "strings(longest=10)", "none"
    if {"segment", "distance"} <= problem.functions.keys() and not problem.optional:
        # Long lists need long strings, and tails that change lists, which insertions cannot make.
        ruin = f"adaptive([{ruin}, strings(longest=50)], select=fixed(0.7))"
        improve = "local_search(two_opt(neighbours=5))"
    search = (
        f"lns({ruin}, adaptive([{recreates}], select=uniform), improve={improve},"
        f" strength=between(3, 20), accept={COOLING.format(0.316, 0.01)},"
        " start=insertion(neighbours=8, further=40))"
    )
    return penalised(problem, search, FEASIBILITY.format(0.8 if problem.optional else 0.95))


def penalised(problem: Declaration, search: str, weight: str) -> str:
    return f"penalised({search}, weight={weight})" if problem.constrained else search
