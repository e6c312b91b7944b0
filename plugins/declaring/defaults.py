"""The designs that follow from what a user has declared."""

from collections.abc import Sequence
from typing import Any

from ..checking.solutions import STANDARD_MOVES
from .decisions import Decision
from .declaration import Declaration
from .grammar import fast_moves, has_rule
from .operators import CustomOperator

COOLING = "metropolis(temperature=geometric({}, {}, reheats=0))"
THERMOSTAT = "metropolis(temperature=thermostat(geometric({}, {}), pace=10))"
FEASIBILITY = "feasibility_rule(target={}, factor=1.02)"
RUN_MOVES = [
    "fill_run(longest=3)",
    "exchange_runs(longest=10)",
    "swap_runs(longest=3)",
    "slide_run(longest=6)",
]


def derived_designs(problem: Any, operators: Sequence[CustomOperator]) -> dict[str, str]:
    """`generic` is the default until the user stores one."""
    if problem.encoding == "simulation":
        rules = [p.variables[0] for p in problem.component.parameters.values() if p.variables]
        return {"default": f"simulate({', '.join(rules)})"}
    own = [item.name for item in operators if item.kind == "move" and not has_rule(item)]
    if problem.judged_for:
        generic = whole_solution_search(problem, own)
    elif problem.encoding == "lists":
        generic = ruin_and_recreate(problem)
    elif "repair" in problem.functions and not (fast_moves(problem) or problem.by_lines or own):
        generic = breeding(problem)
    else:
        generic = annealing(problem, own, {item.name for item in operators})
    designs = {"generic": generic, "default": generic}
    if problem.encoding == "lists" and not problem.judged_for:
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


def encoding_moves(decision: Decision, has_distance: bool) -> list[str]:
    if decision.encoding == "lists":
        near = f"neighbours={20 * has_distance}"
        return [f"relocate({near}, longest=2)", f"exchange({near}, longest=1)", f"two_opt({near})"]
    if decision.encoding == "keys":
        return ["nudge(deviation=0.03)", "nudge(deviation=0.3)"]
    if decision.encoding == "amounts":
        return ["step", "transfer"]
    moves = list(STANDARD_MOVES[decision.encoding])
    if decision.encoding == "order":
        return [move + "(neighbours=10)" * has_distance for move in moves]
    return moves + RUN_MOVES * decision.grid


def whole_solution_search(problem: Declaration, own: list[str]) -> str:
    """For an objective that prices every move itself. In plain Python, budgets are short."""
    has_distance = "distance" in problem.functions
    moves = [
        f"on({key}, {move})"
        for key, decision in problem.decisions.items()
        for move in encoding_moves(decision, False)
    ] or encoding_moves(problem, has_distance) + own
    slot = f"{'union' if problem.encoding == 'keys' else 'mix'}([{', '.join(moves)}])"
    is_short = problem.python or problem.evaluations or problem.encoding == "keys"
    accept = COOLING.format(0.0631, 0.002) if is_short else THERMOSTAT.format(0.501, 0.002)
    search, walk = (f"annealing({slot}, accept={own})" for own in (accept, "better_or_equal"))
    if problem.encoding == "amounts":
        search = "cma" if problem.whole is False else whole_amounts_search(bool(is_short))
    if problem.ranked:
        # The later objectives are too slight to matter at the first one's temperatures.
        search = f"sequence([stage({search}, share=0.8), stage({walk})])"
    search = penalised(problem, search, FEASIBILITY.format(0.5))
    if problem.traded:
        search = front_search(problem, search, slot, bool(is_short))
    return f"resampled({search})" if problem.replications else search


def whole_amounts_search(is_short: bool) -> str:
    """CMA-ES is for the smooth cases, long steps for the rugged ones, and short steps end."""
    moves = "mix([step(longest=1, shortest=0.01), transfer])"
    rugged = f"annealing({moves}, accept={COOLING.format(0.1, 0.00316)})"
    if not is_short:
        anneal = f"{moves}, accept={COOLING.format(0.0501, 0.00316)}, sweeps=1000000000, share=0.02"
        rugged = (
            "ea(population=8, replacement=steady_state, crossover=on_keys(uniform(bias=0.5)),"
            f" crossover_rate=1, improve=annealing({anneal}))"
        )
    fine = "annealing(step(longest=0.0316, shortest=0.00001), accept=better_or_equal)"
    return f"sequence([stage(cma, share=0.2), stage({rugged}, share=0.9), stage({fine})])"


def front_search(problem: Declaration, search: str, slot: str, is_short: bool) -> str:
    """A few long rounds reach the front, cooler ones spread along it, and short walks fill its
    gaps. In rounds as short as these, a thermostat does worse than a fixed cooling."""
    rules = COOLING.format(0.1, 0.00501), COOLING.format(0.0316, 0.00316), "better_or_equal"
    warm, cool, walk = (
        penalised(problem, f"annealing({slot}, accept={rule})", FEASIBILITY.format(0.5))
        for rule in rules
    )
    if problem.encoding == "amounts":
        # CMA-ES learns its shape anew in each round, which a short budget affords only once.
        stages = [(search, "rounds=1, ends=0", 0.2)]
        if problem.constrained:
            # Constraints may cut the front into pieces, between which no walk leads.
            stages = [(search, f"rounds={len(problem.objectives)}", 0.25)]
        stages += [(search, "rounds=8", 0.5)] * (not is_short)
        stages += [(walk, "rounds=1000, ends=0.1", 1)]
    else:
        stages = [
            (warm, "rounds=5, bend=0", 0.6),
            (cool, "rounds=30, ends=0.1", 0.7),
            (walk, "rounds=200, ends=0.1", 1),
        ]
    texts = (f"stage(trade_off({own}, {rounds}), share={share})" for own, rounds, share in stages)
    return f"sequence([{', '.join(texts)}])"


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
