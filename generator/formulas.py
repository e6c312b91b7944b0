"""The designer for rules: genetic programming with a large population, on cheap runs.

Each generation meets a few new trials, so that no formula lives on lucky ones. Its best then race
the elites on many, together with copies of the leader whose constants have taken a step.
"""

import bisect
import math
import re
from collections import defaultdict
from collections.abc import Iterator

from ..grammars.grammar import Derivation, Rule
from .designer import Birth, Designer, digest
from .pruning import prunings
from .race import Candidate, fill_in, race, ranked, scores
from .sampling import grow_tree
from .variation import Path, height, replaced, subtrees

# Of the births, in this order; the rest get a step of one constant.
CROSSOVER, REGROWTH, WRAPPING, HOISTING = 0.5, 0.68, 0.82, 0.9
# Before those, a birth blends the mother's constants with this chance for each, up to a limit.
BLENDING, MOST_BLENDING = 0.05, 0.6
# The share of the parents, from the top, whose constants are blended.
BLENDED_SHARE = 0.15
NEW_DEPTH = 3
# A formula of up to this many terms competes with its like for a place among the finalists.
SIZE_CLASSES = (3, 5, 9, 15, 23, 35)
# In a tournament, each term weighs as much as this share of the contestants' typical spread.
TERM_WEIGHT = 0.004
TUNED_COPIES = 12
TERM = re.compile(r"(?<![\w.])(?:-?[0-9][0-9.]*(?:e[-+]?[0-9]+)?|[a-z_]\w*\b(?!=))|[-+*/]")


def terms(text: str) -> int:
    """Names, numbers and signs."""
    return len(TERM.findall(text))


def nearest_number(rule: Rule, choice: int) -> Derivation:
    return Derivation(rule, max(0, min(choice, rule.choices - 1)))


class FormulaEvolution(Designer):
    def search(self) -> None:
        # The best of each size class.
        self.by_size: dict[int, list[Candidate]] = defaultdict(list)
        self.nodes: dict[Candidate, list[tuple[Path, Derivation]]] = {}
        # What a text holds besides its formulas.
        self.frame = terms(grow_tree(self.grammar.start, 1, self.rng).text) - 1
        population = self.first_generation()
        while population:
            self.select(population)
            self.past_leaders += [Candidate(c.key, c.tree) for c in self.elites[:1]]
            if self.generation == self.settings.generations or not self.parents:
                return
            self.generation += 1
            # A formula may come again, to meet other trials.
            self.seen = {digest(elite.key) for elite in self.elites}
            population = self.newcomers(self.settings.population, self.birth)

    def random_birth(self) -> Birth:
        """Ramped half-and-half (Koza 1992)."""
        start = self.grammar.start
        depth = min(int(start.depth) + self.rng.randint(1, 4), self.max_depth)
        return grow_tree(start, depth, self.rng, full=self.rng.random() < 0.2), "random", ()

    def size(self, candidate: Candidate) -> int:
        return terms(candidate.key) - self.frame

    def select(self, population: list[Candidate]) -> None:
        settings, self.running = self.settings, population
        newest = settings.trials * (self.generation + 1)
        batch = range(newest - settings.trials, newest)
        fill_in(self.evaluator, population + self.elites, batch)
        sound = [candidate for candidate in population + self.elites if not candidate.failed]
        self.parents, self.nodes = sound, {}
        if not sound:
            return
        means = scores(sound, batch).mean(axis=1)
        ordered = sorted(means)
        weight = TERM_WEIGHT * max(1e-9, ordered[len(ordered) // 3] - ordered[0])
        merit = {c: mean + weight * self.size(c) for c, mean in zip(sound, means, strict=True)}
        # Formulas with equal costs most likely make the same choices.
        unlike: dict[tuple[float, ...], Candidate] = {}
        for candidate in sorted(sound, key=lambda c: (merit[c], c.key)):
            unlike.setdefault(tuple(candidate.costs[trial] for trial in batch), candidate)
        self.parents = list(unlike.values())
        window = list(range(max(0, newest - settings.window), max(newest, settings.window)))
        window = [trial for trial in window if trial not in batch][::-1] + list(batch)
        rising = [c for c in self.parents if c not in self.elites][: settings.brood]
        self.survey_constants()
        for model in self.parents[:1] + self.elites[:1]:
            birth = self.blended(model, 0), "mutation", [model.key]
            rising += self.newcomers(1, iter([birth]).__next__, patience=1)
        rising += self.newcomers(TUNED_COPIES * bool(self.elites), self.tuned, patience=20)
        self.elites = race(self.evaluator, self.elites, rising, window, settings.elites)
        self.parents = self.elites + [c for c in self.parents if c not in self.elites]
        self.keep_small_ones(window[: len(window) // 3])

    def keep_small_ones(self, trials: list[int]) -> None:
        firsts: dict[int, Candidate] = {}
        for candidate in self.parents:
            firsts.setdefault(bisect.bisect_left(SIZE_CLASSES, self.size(candidate)), candidate)
        for place, first in firsts.items():
            if place < len(SIZE_CLASSES):
                rivals = [c for c in self.by_size[place] if c.key != first.key] + [first]
                fill_in(self.evaluator, rivals, trials)
                self.by_size[place] = ranked(rivals)[:1]

    def small_ones(self) -> list[Candidate]:
        return [best for place in sorted(self.by_size) for best in self.by_size[place]]

    def finalists(self, leaders: list[Candidate]) -> list[Candidate]:
        return super().finalists(leaders) + self.small_ones()[::-1]

    def parent(self) -> Candidate:
        count = len(self.parents)
        return self.parents[min(self.rng.randrange(count) for _ in range(self.settings.tournament))]

    def nodes_of(self, candidate: Candidate) -> list[tuple[Path, Derivation]]:
        """Those at which there was a choice."""
        if candidate not in self.nodes:
            nodes = list(subtrees(candidate.tree))
            self.nodes[candidate] = [item for item in nodes if item[1].rule.choices > 1] or nodes
        return self.nodes[candidate]

    def numbers_of(self, candidate: Candidate) -> list[tuple[Path, Derivation]]:
        return [item for item in self.nodes_of(candidate) if item[1].rule.numbers]

    def birth(self) -> Birth:
        mother, draw = self.parent(), self.rng.random()
        if self.rng.random() < min(MOST_BLENDING, BLENDING * len(self.numbers_of(mother))):
            return self.blended(mother), "mutation", [mother.key]
        path, node = self.rng.choice(self.nodes_of(mother))
        origin, parents, new = "mutation", [mother.key], None
        if draw < CROSSOVER:
            father = self.parent()
            new = self.any_of(node.rule, (part for _, part in self.nodes_of(father)))
            origin, parents = "crossover", [mother.key, father.key]
        elif draw < REGROWTH:
            new = grow_tree(node.rule, self.rng.randint(1, NEW_DEPTH), self.rng)
        elif draw < WRAPPING:
            new = grow_tree(node.rule, NEW_DEPTH, self.rng, full=True)
            inner = [
                place for place, part in subtrees(new) if len(place) == 1 and part.rule is node.rule
            ]
            new = replaced(new, self.rng.choice(inner), node) if inner else new
        elif draw < HOISTING:
            new = self.any_of(node.rule, (part for place, part in subtrees(node) if place))
        else:
            return self.stepped(mother), origin, parents
        child = replaced(mother.tree, path, new or node)
        too_deep = new and len(path) + height(new) > self.max_depth
        if too_deep or terms(child.text) - self.frame > self.settings.max_terms:
            child = mother.tree
        return child, origin, parents

    def any_of(self, rule: Rule, parts: Iterator[Derivation]) -> Derivation | None:
        fitting = [part for part in parts if part.rule is rule]
        return self.rng.choice(fitting) if fitting else None

    def stepped(self, candidate: Candidate) -> Derivation:
        """One constant takes a step, of any scale from the finest to a tenth of its range."""
        numbers = self.numbers_of(candidate)
        if not numbers:
            return candidate.tree
        path, (rule, choice, _) = self.rng.choice(numbers)
        step = round(max(1.0, rule.choices / 10) ** self.rng.random()) * self.rng.choice((-1, 1))
        return replaced(candidate.tree, path, nearest_number(rule, choice + step))

    def survey_constants(self) -> None:
        self.constants: dict[tuple[Path, Rule], list[int]] = defaultdict(list)
        for parent in self.parents[: 1 + int(BLENDED_SHARE * len(self.parents))]:
            for path, node in self.numbers_of(parent):
                self.constants[path, node.rule].append(node.choice)

    def blended(self, candidate: Candidate, spread: float = 1.0) -> Derivation:
        """Each constant is drawn around the mean of those that the best parents have in its place,
        as in the cross-entropy method. A mean sees through noise that misleads any single step."""
        tree = candidate.tree
        for path, (rule, choice, _) in self.numbers_of(candidate):
            kin = self.constants.get((path, rule), [choice])
            mean = sum(kin) / len(kin)
            deviation = math.sqrt(sum((own - mean) ** 2 for own in kin) / len(kin))
            drawn = self.rng.gauss(mean, spread * max(deviation, rule.choices / 50))
            tree = replaced(tree, path, nearest_number(rule, round(drawn)))
        return tree

    def tuned(self) -> Birth:
        """The leader with a constant changed or, one time in four, with a part cut out."""
        leader = self.elites[0]
        if self.rng.random() < 0.75:
            return self.stepped(leader), "mutation", [leader.key]
        path, node = self.rng.choice(self.nodes_of(leader))
        cuts = list(prunings(node))
        return replaced(leader.tree, path, self.rng.choice(cuts or [node])), "pruning", [leader.key]
