"""Predicts a design's standing from those of all before it: a Gaussian process over the choices of
their derivations."""

import functools
import math
from collections.abc import Hashable, Iterator, Sequence

import numpy as np
from scipy import linalg, sparse
from threadpoolctl import ThreadpoolController

from ..grammars.grammar import Derivation
from .behaviour import Numbers
from .race import Candidate
from .standings import Standings
from .trees import is_scale

# It learns from so many designs: the best, and the latest.
MOST_DESIGNS = 500
# A number has a feature for each of so many thresholds that it is above.
THRESHOLDS = 4
# The standard deviations by which a prediction is optimistic.
OPTIMISM = 1.0
# A design with e times as many features must promise so many more.
BURDEN = 0.2
# The share of the variance that no feature explains.
NUGGET = 0.05


def features(tree: Derivation, context: Hashable = None) -> Iterator[Hashable]:
    """Each choice by itself, and in the place where it stands."""
    rule = tree.rule
    if rule.choices > 1 and is_scale(rule):
        share = tree.choice / (rule.choices - 1)
        yield from ((context, rule, k, share * (THRESHOLDS + 1) > k + 1) for k in range(THRESHOLDS))
    elif rule.choices > 1:
        alternative = tuple(rule.productions[tree.choice].symbols)
        yield rule, alternative
        yield context, alternative
        context = rule, alternative
    for index, child in enumerate(tree.children):
        yield from features(child, (context, index))


class Surrogate:
    def __init__(self) -> None:
        self.numbers: dict[Hashable, int] = {}
        self.known: dict[Candidate, list[int]] = {}
        # The runs have the cores, and BLAS's threads would spin while they wait for one.
        self.one_thread = functools.partial(ThreadpoolController().limit, limits=1, user_api="blas")

    def numbered(self, tree: Derivation) -> list[int]:
        numbers = self.numbers
        return sorted({numbers.setdefault(feature, len(numbers)) for feature in features(tree)})

    def kernel(self, rows: Sequence[list[int]], columns: Sequence[list[int]]) -> Numbers:
        """Tanimoto's: the share of two designs' features that both have."""

        def matrix(lists: Sequence[list[int]]) -> sparse.csr_array:
            ends = np.cumsum([0, *map(len, lists)])
            data = np.ones(ends[-1], np.float32), np.concatenate(lists).astype(np.int32), ends
            return sparse.csr_array(data, shape=(len(lists), len(self.numbers)))

        shared = (matrix(rows) @ matrix(columns).T.toarray()).astype(np.float64)
        sizes = np.add.outer([len(row) for row in rows], [len(column) for column in columns])
        return shared / np.maximum(sizes - shared, 1)

    def learn(self, candidates: Sequence[Candidate], standings: Standings) -> None:
        for candidate in candidates:
            self.known[candidate] = self.known.get(candidate) or self.numbered(candidate.tree)
        standings.rate(self.known)
        if len(self.known) > MOST_DESIGNS:
            best = set(sorted(self.known, key=lambda c: c.standing)[: MOST_DESIGNS // 2])
            for oldest in [c for c in self.known if c not in best][: -MOST_DESIGNS // 2]:
                del self.known[oldest]
        lags = np.array([candidate.standing for candidate in self.known])
        sound = lags[lags < math.inf] if lags.min() < math.inf else np.zeros(1)
        lags = np.minimum(lags, sound.max()) - np.quantile(sound, 0.05)
        # Small differences count among the best, and only large ones among the rest.
        scale = max(standings.noise, np.quantile(lags, 0.25) / 4, 1e-9)
        targets = np.arcsinh(lags / scale)
        errors = np.array([standings.error(candidate) for candidate in self.known])
        noises = errors**2 / (scale**2 + lags**2) / max(targets.var(), 1e-9) + NUGGET
        self.rows = list(self.known.values())
        targets = (targets - targets.mean()) / max(targets.std(), 1e-9)
        with self.one_thread():
            self.factor = linalg.cholesky(self.kernel(self.rows, self.rows) + np.diag(noises), True)
            self.weights = linalg.cho_solve((self.factor, True), targets)

    def hopes(self, trees: Sequence[Derivation]) -> Numbers:
        """Optimistic predictions, of which less is better."""
        columns = list(map(self.numbered, trees))
        near = self.kernel(self.rows, columns)
        burden = BURDEN * np.log([1 + len(own) for own in columns])
        with self.one_thread():
            explained = np.square(linalg.solve_triangular(self.factor, near, lower=True)).sum(
                axis=0
            )
            means = self.weights @ near
        return (means + burden - OPTIMISM * np.sqrt((1 - explained).clip(0))).round(9)
