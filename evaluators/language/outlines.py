"""The steps of each template, as its paper would give them.

A line is left out if it names one of the `SWITCHES` that is off; after `|` comes what stands there
instead. Words in capitals are worked out from several parameters.
"""

from typing import NamedTuple

SWITCHES = {
    "improve", "improve_rate", "crossover", "crossover_rate", "mutation", "mutation_rate",
    "restart", "sample", "flight", "shrinking", "balance",
}  # fmt: skip


class Outline(NamedTuple):
    title: str
    steps: str
    # What its limits count.
    unit: str = "iterations"


def iterated(title: str, change: str) -> Outline:
    return Outline(
        title,
        f"""
START
s <- {{improve}}(s)
LOOP
    {change}
    s' <- {{improve}}(s')SHORTCUT
    ACCEPT
    if RESTART iterations in a row brought no progress: start again from NEW
return the best solution found""",
    )


def generational(
    title: str, generation: str, members: str = "solutions", more: str = ""
) -> Outline:
    return Outline(
        title,
        f"""
P <- {{population}} {members}: MEMBERS
improve each member of P by {{improve}}
ISLANDS{more}
LOOP
    {generation}
    MIGRATION
    if {{restart}} generations in a row brought no progress: replace all of P
return the best solution found""",
        "generations",
    )


def breeding(steps: str) -> str:
    return f"""{steps}
        with probability {{mutation_rate}}: mutate c by {{mutation}}
        with probability {{improve_rate}}: c <- {{improve}}(c)"""


KEYS = "vectors of random keys, decoded by {decoder}"
OUTLINES = {
    "construct": Outline("Construct", "\nSTART\nreturn s"),
    "local_search": Outline(
        "LocalSearch",
        """
START
while some move of {move} improves sLIMITS:
    make that move
return s""",
        "improvements",
    ),
    "vnd": Outline(
        "VariableNeighbourhoodDescent",
        """
START
k <- 1
while there is a neighbourhood N_kLIMITS:
    if a move of N_k improves s: make it, and k <- 1
    else: k <- k + 1
return s""",
        "improvements",
    ),
    "annealing": Outline(
        "Annealing",
        """
START
LOOP
    s' <- s after PROPOSAL
    ACCEPT
return the best solution found""",
    ),
    "tabu": Outline(
        "TabuSearch",
        """
START
LOOP
    M <- {sample} random moves of {move} | M <- all moves of {move}
    make the best move in M that is not tabu, or that gives a new best
    undoing it is tabu for {tenure} iterations
return the best solution found""",
    ),
    "ils": iterated("IteratedLocalSearch", "s' <- s perturbed by {kick}"),
    "hyper_heuristic": iterated("HyperHeuristic", "s' <- s changed by {heuristics}"),
    "lns": iterated(
        "LargeNeighbourhoodSearch",
        """s' <- s without {strength} elements, chosen by {ruin}
    reinsert them into s' by {recreate}""",
    ),
    "ea": generational(
        "EvolutionaryAlgorithm",
        breeding("""for as many children as P has members:
        c <- a copy of a parent, selected by {parents}
        with probability {crossover_rate}: cross c with a second parent by {crossover}""")
        + "\n    REPLACEMENT",
    ),
    "brkga": generational(
        "BiasedRandomKeyGA",
        breeding("""E <- the best members, a share {elite} of P
    R <- new random keys, a share {mutants} of P
    for each place in P that E and R leave:
        c <- a member of E crossed with one outside E by {crossover} crossover""")
        + "\n    P <- E, R and the children",
        KEYS,
    ),
    "de": generational(
        "DifferentialEvolution",
        breeding("""for each member x of P:
        v <- a donor by {donor}, with differences scaled by {scale}
        c <- v crossed with x by {crossover} crossover""")
        + "\n        if f(c) <= f(x): x <- c",
        KEYS,
    ),
    "swarm": generational(
        "ParticleSwarm",
        """for each particle x:
        a <- x mixed with another particle by {inertia}
        b <- x mixed with its own best by {cognition}
        c <- x mixed with the swarm's best by {society}
        d <- x after all three steps in a row
        x <- the best of a, b, c and d
        with probability {improve_rate}: x <- {improve}(x)
        update its own best and the swarm's""",
        KEYS,
    ),
    "mmas": generational(
        "MaxMinAntSystem",
        """evaporate a share {evaporation} of the pheromone
    lay pheromone along the best ant's solution or, every fifth time, the best so far
    keep the pheromone within its limits
    for each ant:
        build c, choosing each step in proportion to pheromone^{alpha} * visibility^{beta}
        now and then take a less attractive step, by {flight}
        with probability {improve_rate}: c <- {improve}(c)""",
        "ants",
        "\nset the pheromone on all {trails} to its upper limit",
    ),
    "cma": Outline(
        "CMA-ES",
        """
m <- CENTRE; sigma <- {step} of the range; C <- I
LOOP
    draw {samples} * (4 + 3 ln n) samples from N(m, sigma^2 C)
    m <- the weighted mean of the best samples, a share {elite} of them
    adapt C to their steps, at {learning} times the usual rate
    adapt sigma to the path of m, at {agility} times the usual rate
    sigma <- sigma * exp(-{shrinking} / 100)
    if it has converged: start again from NEW, with {growth} times the samples
return the best solution found""",
        "generations",
    ),
    "sequence": Outline("Sequence", "\nSTAGES\nreturn s"),
    "trade_off": Outline(
        "TradeOff",
        """
for each of {rounds} rounds of equal budget:
    w <- new weights of the objectives; a share {ends} of the rounds aim at a single one
    f <- SCALARISED
    s <- the best under f in the archive A of undominated solutions, if it has any
    run {inner}(s), and offer each solution that it meets to A
return A""",
    ),
    "resampled": Outline(
        "Resample",
        """
for each of {rounds} rounds, each {growth} times as long as the last:
    draw new seeds, as many as leave the round {tries} * n solutions to try
    f <- the mean cost over these seeds
    s <- {inner}(s), from the best so far under f
return s""",
    ),
    "penalised": Outline(
        "Penalise",
        """
f(s) <- cost(s) + {weight} * violation(s)SLACK, in units of a typical change
a named constraint that stays broken gains weight at the rate {balance}
s <- {inner}GIVEN
return the best feasible solution found""",
    ),
    "on": Outline(
        "OneDecision",
        """
START
change only {decision} in s, by {inner}
return s""",
    ),
}
