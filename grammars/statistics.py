"""How many texts a grammar holds, and how likely its alternatives are."""

import math

from .grammar import Grammar, Production, Rule


def log_derivations(grammar: Grammar, depth: int) -> float:
    """The decimal logarithm of the number of derivations within a depth. Repeated alternatives
    count once, but different derivations of one text do not."""
    distinct = {
        rule: list({tuple(p.symbols): p for p in rule.productions}.values())
        for rule in grammar.rules
    }
    logs = {rule: math.log10(rule.choices) if rule.numbers else -math.inf for rule in grammar.rules}
    for _ in range(depth):
        before = dict(logs)
        for rule, productions in distinct.items():
            terms = [sum(before[used] for used in production.rules) for production in productions]
            top = max(terms, default=-math.inf)
            if top > -math.inf:
                logs[rule] = top + math.log10(sum(10 ** (term - top) for term in terms))
        if logs == before:
            break
    return logs[grammar.start]


def greatest_depth(grammar: Grammar) -> float:
    """Infinite for a recursive grammar."""
    if any(production.recursive for production in grammar.start.productions):
        return math.inf
    depths = dict.fromkeys(grammar.rules, 0)
    pending = list(grammar.rules)
    done: set[Rule] = set()
    while pending:
        rule = pending[-1]
        used = {part for production in rule.productions for part in production.rules}
        if used <= done:
            depths[rule] = (
                0 if rule.numbers else 1 + max((depths[part] for part in used), default=0)
            )
            done.add(pending.pop())
        else:
            pending += used - done
    return depths[grammar.start]


def codon_chance(rule: Rule, choice: int, codon_values: int, as_digits: bool) -> float:
    """That random codons make this choice: the modulo favours the first alternatives."""
    values = codon_values
    while as_digits and values < rule.choices:
        values *= codon_values
    return len(range(choice, values, rule.choices)) / values


def production_text(production: Production) -> str:
    parts = (
        s
        if isinstance(s, str)
        else s.name
        if isinstance(s, Rule) and ".." in s.name
        else f"<{s.name}>"
        for s in production.symbols
    )
    return "".join(parts) or '""'
