"""The best design for each trait: MAP-Elites (Mouret and Clune 2015) along one axis at a time.

A design that needs several changes at once to catch up would lose every race on the way there. Here
it only has to be the best of those that share one of its traits. A full grid over all axes would
have too many cells, and parts that do nothing would fill most of them with copies of the leader.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterator
from typing import Any

from ..grammars.grammar import Derivation
from .behaviour import Trait
from .race import Candidate
from .trees import is_scale

# The choices this near to the root are axes of their own, which are drawn as often as all others.
OUTER_CHOICES = 4


def structure(tree: Derivation, depth: int = 0) -> Iterator[Trait]:
    """The alternatives that a derivation takes, at every depth."""
    rule = tree.rule
    if rule.choices > 1 and not is_scale(rule):
        yield (rule, min(depth, OUTER_CHOICES)), tuple(rule.productions[tree.choice].symbols)
        depth += 1
    for child in tree.children:
        yield from structure(child, depth)


class Archive:
    def __init__(self, merit: Callable[[Candidate], float]) -> None:
        self.merit = merit
        self.axes: dict[Any, dict[Hashable, Candidate]] = defaultdict(dict)

    def champions(self) -> list[Candidate]:
        return list({c: None for niches in self.axes.values() for c in niches.values()})

    def outer_champions(self) -> list[Candidate]:
        """Those of the choices near the root, such as a template. All traits must be structural."""
        outer = (own for (_, depth), own in self.axes.items() if depth < OUTER_CHOICES - 1)
        return list({c: None for niches in outer for c in niches.values()})

    def may_hold(self, candidate: Candidate) -> bool:
        """Whether it has a niche, or would win one now."""
        rivals = (self.axes[axis].get(place) for axis, place in candidate.traits)
        merit = self.merit(candidate)
        return any(not rival or merit <= self.merit(rival) for rival in rivals)

    def offer(self, candidate: Candidate) -> None:
        merit = self.merit(candidate), len(candidate.key)
        for axis, place in candidate.traits:
            rival = self.axes[axis].get(place)
            if not rival or merit < (self.merit(rival), len(rival.key)):
                self.axes[axis][place] = candidate

    def drop_failed(self) -> None:
        for axis, niches in self.axes.items():
            self.axes[axis] = {place: c for place, c in niches.items() if not c.failed}

    def draw(
        self, count: int, rng: random.Random, bar: float, barred: Container[str] = ()
    ) -> list[tuple[Trait, Candidate]]:
        """Niches whose champions stand behind the bar, the better the likelier. One that is level
        with the leader is most likely its copy but for an idle part. So the more niches of an axis
        are level, the less it matters, and the less often it is drawn."""
        axes, weights, drawn = [], [], []
        for axis, niches in self.axes.items():
            behind = [((axis, place), c) for place, c in niches.items() if c.standing > bar]
            if wanted := [niche for niche in behind if niche[1].key not in barred]:
                axes.append(wanted)
                weights.append((len(behind) / len(niches)) ** 2)
        for wanted in rng.choices(axes, weights, k=count) if axes else ():
            wanted.sort(key=lambda niche: self.merit(niche[1]))
            drawn += rng.choices(wanted, [(rank + 2) ** -2 for rank in range(len(wanted))])
        return drawn
