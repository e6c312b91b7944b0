"""The best of each family of texts that has no elite.

A family that needs several changes at once to catch up, such as a population method among iterated
searches, would lose every race on the way there. So its members race each other.
"""

import random
import re
from collections.abc import Sequence

from .race import Candidate, ranked, scores

PLACES = 2


def first_word(text: str) -> str:
    return re.split(r"[^A-Za-z_]", text.lstrip(), maxsplit=1)[0]


def family(candidate: Candidate) -> str:
    """In a design, the first word names the template."""
    return first_word(candidate.key)


class Niches:
    def __init__(self) -> None:
        self.members: dict[str, list[Candidate]] = {}
        # By how much each family's best trailed the leader when they last met.
        self.lags: dict[str, float] = {}

    def take_losers(
        self, fallen: list[Candidate], beaten: list[Candidate], leader: Candidate
    ) -> None:
        """`fallen` were elites. `beaten` were challengers, which only fill empty places."""
        for candidate in reversed(ranked(fallen)):
            self.place([candidate, *self.members.get(family(candidate), [])], leader)
        for candidate in ranked(beaten):
            members = self.members.setdefault(family(candidate), [])
            if not members:
                self.place([candidate], leader)
            elif len(members) < PLACES and candidate not in members:
                members.append(candidate)

    def place(self, best_first: list[Candidate], leader: Candidate) -> None:
        best = best_first[0]
        own, leaders = scores([best, leader], sorted(best.costs.keys() & leader.costs.keys()))
        self.members[family(best)] = list(dict.fromkeys(best_first))[:PLACES]
        self.lags[family(best)] = (own - leaders).mean()

    def without(self, elites: Sequence[Candidate]) -> list[str]:
        """The families that have no elite, the least lagging first."""
        names = self.members.keys() - set(map(family, elites))
        return sorted(names, key=lambda name: (self.lags[name], name))

    def choose(self, elites: Sequence[Candidate], rng: random.Random) -> list[Candidate]:
        """The members of a family; the less it lags, the likelier. Empty if all have an elite."""
        names = self.without(elites)
        weights = [1 / rank for rank in range(1, len(names) + 1)]
        return self.members[rng.choices(names, weights)[0]] if names else []
