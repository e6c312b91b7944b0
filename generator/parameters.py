"""A finite grammar as conditional parameters, for tuners such as irace.

There is a parameter for each use of a rule that one text can hold (Mascia et al. 2014). Uses that
exclude each other share theirs, which keeps the number from growing with the number of branches.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..grammars.grammar import Derivation, Grammar, Rule

MAX_PLACES = 100_000


class Parameter(NamedTuple):
    """Its value is the index of an alternative of `rule`."""

    name: str
    rule: Rule


# The values of other parameters, any of which makes a parameter active.
Condition = dict[Parameter, set[int]]


class ParameterSpace:
    def __init__(self, grammar: Grammar) -> None:
        self.start = grammar.start
        if any(production.recursive for production in self.start.productions):
            raise self.start.place.error("a recursive grammar has no parameters; export it first")
        self.stems = {
            rule: f"{'range' if rule.numbers else identifier(rule.name)}_{index}"
            for index, rule in enumerate(grammar.rules)
        }
        self.needs: dict[Rule, Counter[Rule]] = {}
        self.need(self.start)

    def need(self, rule: Rule) -> Counter[Rule]:
        """The most uses of each rule that a derivation of this one can hold."""
        if rule not in self.needs:
            most = Counter([rule] if rule.choices > 1 else [])
            for production in rule.productions:
                most |= sum(map(self.need, production.rules), Counter())
            self.needs[rule] = most
        return self.needs[rule]

    def parameter(self, rule: Rule, taken: Counter[Rule]) -> Parameter:
        return Parameter(f"{self.stems[rule]}_{taken[rule]}", rule)

    def parts(
        self, rule: Rule, choice: int, taken: Counter[Rule]
    ) -> Iterator[tuple[Rule, Counter[Rule]]]:
        """The rules of an alternative, each with the uses that are set aside for those before."""
        for part in [] if rule.numbers else rule.productions[choice].rules:
            yield part, Counter({used: taken[used] for used in self.needs[part]})
            taken = taken + self.needs[part]

    def derive(self, value_of: Callable[[Parameter], int]) -> Derivation:
        def expand(rule: Rule, taken: Counter[Rule]) -> Derivation:
            choice = value_of(self.parameter(rule, taken)) if rule.choices > 1 else 0
            children = [expand(*part) for part in self.parts(rule, choice, taken)]
            return Derivation(rule, choice, tuple(children))

        return expand(self.start, Counter())

    def conditions(self) -> dict[Parameter, Condition]:
        """A parameter that `derive` asks for is always active; a shared one may be active and
        unused."""
        found: dict[Parameter, Condition] = {}
        seen = set()

        def visit(rule: Rule, taken: Counter[Rule], gate: tuple[Parameter, int] | None) -> None:
            own = self.parameter(rule, taken) if rule.choices > 1 else None
            if own:
                condition = found.setdefault(own, defaultdict(set))
                if gate:
                    condition[gate[0]].add(gate[1])
            place = (rule, frozenset(taken.items()), own or gate)
            if place in seen:
                return
            seen.add(place)
            if len(seen) > MAX_PLACES:
                raise rule.place.error("the grammar has too many parameters; lower nesting")
            for choice in range(len(rule.productions)):
                for part in self.parts(rule, choice, taken):
                    visit(*part, (own, choice) if own else gate)

        visit(self.start, Counter(), None)
        return found


def identifier(name: str) -> str:
    return re.sub(r"^(?![a-z])", "r", re.sub(r"[^a-z0-9]+", "_", name.lower()))
