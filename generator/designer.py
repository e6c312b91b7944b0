"""What the searches over a grammar share."""

import contextlib
import hashlib
import random
from collections.abc import Callable, Iterator, Sequence

from ..grammars.grammar import Derivation, Grammar
from .evaluator import BudgetSpent, Evaluator
from .pruning import prunings
from .race import Candidate, ranked
from .sampling import grow_tree
from .settings import SearchSettings

# After this many known texts in a row, the grammar is taken to hold no more.
PATIENCE = 2000

# A tree, how it came about, and the keys of its parents.
Birth = tuple[Derivation, str, Sequence[str]]


def digest(text: str) -> bytes:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=10).digest()


class Designer:
    """`seeds` are derivations to begin with. `elites` is the best so far, best first."""

    def __init__(
        self,
        grammar: Grammar,
        evaluator: Evaluator,
        settings: SearchSettings,
        seed: int,
        seeds: Sequence[Derivation] = (),
    ) -> None:
        self.grammar, self.evaluator, self.settings, self.seeds = (
            grammar,
            evaluator,
            settings,
            seeds,
        )
        self.rng = random.Random(seed)
        self.max_depth = max(settings.max_depth, int(grammar.start.depth))
        self.elites: list[Candidate] = []
        self.running: list[Candidate] = []
        self.past_leaders: list[Candidate] = []
        self.generation = 0
        self.seen: set[bytes] = set()

    def run(self) -> list[Candidate]:
        with contextlib.suppress(BudgetSpent):
            self.search()
        return self.leaders()

    def search(self) -> None:
        raise NotImplementedError

    def leaders(self) -> list[Candidate]:
        """Valid at any moment, even in the middle of the first generation."""
        return self.elites or ranked(self.running)[: self.settings.elites]

    def finalists(self, leaders: list[Candidate]) -> list[Candidate]:
        """The leaders; the first of them without parts that may do nothing for it; and some earlier
        leaders, since noise lets a search drift away from its best."""
        found = {leader.key: leader for leader in leaders}
        for tree in prunings(leaders[0].tree) if leaders else ():
            if len(found) == len(leaders) + self.settings.elites:
                break
            key = self.evaluator.enter(tree, "pruning", (leaders[0].key,))
            found.setdefault(key, Candidate(key, tree))
        step = 1 + len(self.past_leaders) // (2 * self.settings.elites)
        for earlier in self.past_leaders[::-step]:
            found.setdefault(earlier.key, earlier)
        return list(found.values())

    def small_ones(self) -> list[Candidate]:
        """The best that were found of each size, if the method keeps those."""
        return []

    def generations(self) -> Iterator[int]:
        while self.generation != self.settings.generations:
            self.past_leaders += [Candidate(c.key, c.tree) for c in self.elites[:1]]
            self.generation += 1
            yield self.generation

    def random_birth(self) -> Birth:
        return grow_tree(self.grammar.start, self.max_depth, self.rng), "random", ()

    def newcomers(
        self, count: int, birth: Callable[[], Birth], patience: int = PATIENCE
    ) -> list[Candidate]:
        """Candidates that are unlike all before; fewer than asked for if no more turn up."""
        found: list[Candidate] = []
        texts, repeats = set(), 0
        while len(found) < count and repeats < patience:
            tree, origin, parents = birth()
            repeats += 1
            if (text := tree.text) not in texts:
                texts.add(text)
                key = self.evaluator.enter(tree, origin, parents)
                if digest(key) not in self.seen:
                    self.seen.add(digest(key))
                    found.append(Candidate(key, tree))
                    repeats = 0
        return found

    def first_generation(self) -> list[Candidate]:
        births = ((tree, "seed", ()) for tree in self.seeds)
        seeded = [found for _ in self.seeds for found in self.newcomers(1, births.__next__, 1)]
        return seeded + self.newcomers(self.settings.population - len(seeded), self.random_birth)
