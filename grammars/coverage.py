"""A few small derivations that between them use every alternative of a grammar."""

from collections.abc import Iterator

from .grammar import Derivation, Grammar, Place, Rule

# Stops grammars whose texts double in length with every level.
MAX_EXPANSIONS = 20_000


def shortest_trees(grammar: Grammar) -> dict[Rule, Derivation]:
    """For each rule, the derivation with the fewest rules among its shallowest."""
    trees: dict[Rule, Derivation] = {}
    sizes: dict[Rule, int] = {}
    for rule in sorted(grammar.rules, key=lambda rule: rule.depth):
        options = [
            (1 + sum(sizes[used] for used in production.rules), choice)
            for choice, production in enumerate(rule.productions)
            if production.depth == rule.depth
        ]
        sizes[rule], choice = min(options, default=(1, 0))
        if sizes[rule] > MAX_EXPANSIONS:
            cause = f"even the shortest text of <{rule.name}> takes over {MAX_EXPANSIONS:,} rules"
            raise rule.place.error(cause)
        trees[rule] = completed(rule, choice, trees)
    return trees


def completed(rule: Rule, choice: int, shortest: dict[Rule, Derivation]) -> Derivation:
    used = [] if rule.numbers else rule.productions[choice].rules
    return Derivation(rule, choice, tuple(shortest[part] for part in used))


def covering_trees(grammar: Grammar) -> Iterator[Derivation]:
    """Each alternative, and each range's ends and second value, in every production that uses
    it."""
    shortest = shortest_trees(grammar)
    # A way from the start to each rule: the rule, choice and child of each step.
    ways: dict[Rule, list[tuple[Rule, int, int]]] = {grammar.start: []}
    pending = [(grammar.start, ways[grammar.start])]
    for rule, way in pending:
        choices = (
            sorted({0, min(1, rule.choices - 1), rule.choices - 1})
            if rule.numbers
            else range(rule.choices)
        )
        for choice in choices:
            tree = completed(rule, choice, shortest)
            if ways[rule] is way:
                for index, child in enumerate(tree.children):
                    pending.append((child.rule, [*way, (rule, choice, index)]))
                    ways.setdefault(child.rule, pending[-1][1])
            for above, chosen, index in reversed(way):
                children = list(completed(above, chosen, shortest).children)
                children[index] = tree
                tree = Derivation(above, chosen, tuple(children))
            yield tree


def place_of_offset(tree: Derivation, offset: int) -> Place:
    """The production or range that wrote the character at this offset of the tree's text."""
    if tree.rule.numbers:
        return tree.rule.place
    production, children = tree.rule.productions[tree.choice], iter(tree.children)
    for symbol in production.symbols:
        child = None if isinstance(symbol, str) else next(children)
        length = len(child.text if child else str(symbol))
        if offset < length:
            return place_of_offset(child, offset) if child else production.place
        offset -= length
    return production.place
