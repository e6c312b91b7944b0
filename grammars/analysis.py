"""Facts about linked rules: what they reach, how deep they must go, which ones recur."""

from collections import defaultdict, deque

from .grammar import Production, Rule


def reachable(start: Rule) -> list[Rule]:
    """The start, and every rule and range that it leads to."""
    found = [start]
    seen = {start}
    for rule in found:
        for production in rule.productions:
            for used in production.rules:
                if used not in seen:
                    seen.add(used)
                    found.append(used)
    return found


def settle_depths(rules: list[Rule]) -> None:
    """Set the least depth of each rule and production. It stays infinite if they never end."""
    users: dict[Rule, list[tuple[Rule, Production]]] = defaultdict(list)
    unsettled: dict[Production, int] = {}
    ready: deque[tuple[Rule, Production, float]] = deque()
    for rule in rules:
        for production in rule.productions:
            named = {used for used in production.rules if not used.numbers}
            unsettled[production] = len(named)
            for used in named:
                users[used].append((rule, production))
            if not named:
                ready.append((rule, production, 1))
    while ready:
        rule, production, production.depth = ready.popleft()
        if production.depth < rule.depth:
            rule.depth = production.depth
            for user, waiting in users[rule]:
                unsettled[waiting] -= 1
                if not unsettled[waiting]:
                    ready.append((user, waiting, rule.depth + 1))


def mark_recursion(rules: list[Rule]) -> None:
    """Mark the productions that can grow without end: what is left after peeling off the rest."""
    users: dict[Rule, list[Rule]] = defaultdict(list)
    growing: dict[Rule, int] = {}
    for rule in rules:
        uses = {used for production in rule.productions for used in production.rules}
        growing[rule] = len(uses)
        for used in uses:
            users[used].append(rule)
    finite = [rule for rule in rules if not growing[rule]]
    for rule in finite:
        for user in users[rule]:
            growing[user] -= 1
            if not growing[user]:
                finite.append(user)
    for rule in rules:
        for production in rule.productions:
            production.recursive = any(growing[used] for used in production.rules)
