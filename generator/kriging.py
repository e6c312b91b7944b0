"""A Gaussian process for designs that are measured in blocks, each block on trials of its own.

A measurement is the sum of the design's effect, the block's, their interaction, and noise. The
design's effect has a Matern 5/2 kernel with a length scale for each place (Rasmussen and Williams
2006), and an additive part, which few measurements are enough to learn.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import linalg

from .behaviour import Numbers
from .coordinates import Axes, Place

# Variances, where the measurements have 1: of the smooth effect, of what is a design's alone, of
# the interaction, and of the noise. Their logarithms have normal priors.
USUAL_VARIANCES, VARIANCE_SPREAD = np.log([0.7, 0.01, 0.1, 0.2]), 1.5
BLOCK_VARIANCE, JITTER = 4.0, 1e-5
# The priors of the sums, over a design's places, of inverse squared length scales and of additive
# variances.
USUAL_RELEVANCES, RELEVANCE_SPREAD = np.log([4.0, 1.0]), 1.5
# The additive effect of a number is a sum of so many cosines.
WAVES = np.arange(1, 6)
LEARNING_RATE = 0.25


class Measurements(NamedTuple):
    table: Numbers
    designs: NDArray[np.intp]
    blocks: NDArray[np.intp]
    # Each value is the mean of so many runs.
    runs: Numbers
    values: Numbers


def matern(rows: Numbers, columns: Numbers) -> tuple[Numbers, Numbers]:
    """The correlations, and their derivatives by the squared distance."""
    squares = (rows**2).sum(axis=1)[:, None] + (columns**2).sum(axis=1) - 2 * rows @ columns.T
    distances = np.sqrt(5 * np.maximum(squares, 0))
    decay = np.exp(-distances)
    linear = (1 + distances) * decay
    return linear + 5 / 3 * squares * decay, -5 / 6 * linear


class Kriging:
    """Its hyperparameters live on from one fit to the next, so a few steps keep them up to date."""

    def __init__(self) -> None:
        self.variances = USUAL_VARIANCES.copy()
        # As logarithms, relative to the usual.
        self.learnt: dict[Place, Numbers] = {}
        # Likewise for each block's noise, since some instances are far noisier than others.
        self.learnt_unrest: dict[int, float] = {}

    def fit(self, axes: Axes, data: Measurements, steps: int) -> None:
        self.axes = axes
        size = max(1.0, float(np.isfinite(data.table).sum(axis=1).mean()))
        self.usual = USUAL_RELEVANCES - math.log(size)
        known = [self.learnt.get(place, np.zeros(2)) for place in axes.places]
        self.relevances = np.reshape(known, (-1, 2))
        blocks, self.members = np.unique(data.blocks, return_inverse=True)
        self.unrest = np.array([self.learnt_unrest.get(block, 0.0) for block in blocks])
        ordered = axes.ordered[axes.owners]
        self.wave_owners = np.concatenate(
            [axes.owners[~ordered], axes.owners[ordered].repeat(len(WAVES))]
        )
        self.features = axes.features(data.table)
        self.waves = self.waves_of(data.table, self.features)
        for _ in range(steps):
            self.solve(data, learning=True)
        self.solve(data, learning=False)
        self.learnt = dict(zip(axes.places, self.relevances, strict=True))
        self.learnt_unrest = dict(zip(blocks, self.unrest, strict=True))

    def waves_of(self, table: Numbers, features: Numbers) -> Numbers:
        axes = self.axes
        ordered = axes.ordered[axes.owners]
        cosines = np.cos(np.pi * (features[:, ordered, None] + 0.5) * WAVES) / WAVES**1.5
        cosines *= np.isfinite(table[:, axes.ordered, None])
        return np.hstack([2 * features[:, ~ordered], cosines.reshape(len(table), -1)])

    def scaled(self, features: Numbers, waves: Numbers) -> tuple[Numbers, Numbers]:
        scales = np.exp((self.usual + self.relevances) / 2)
        return features * scales[self.axes.owners, 0], waves * scales[self.wave_owners, 1]

    def solve(self, data: Measurements, learning: bool) -> None:
        """If it is `learning`, with a step up the posterior density of the hyperparameters."""
        smooth, own, interaction, noise = np.exp(self.variances)
        self.known = features, waves = self.scaled(self.features, self.waves)
        near, slopes = matern(features, features)
        same_design, same_block = (labels[:, None] == labels for labels in data[1:3])
        errors = np.exp(self.unrest[self.members]) / data.runs
        shared = same_block * np.sqrt(np.outer(errors, errors))
        weight = smooth + interaction * shared
        kernel = weight * near + waves @ waves.T + own * same_design + BLOCK_VARIANCE * same_block
        kernel[np.diag_indices_from(kernel)] += noise * errors + JITTER
        factor = linalg.cholesky(kernel, lower=True, check_finite=False)
        self.whitener = linalg.lapack.dtrtri(factor, lower=True)[0]
        self.weights = self.whitener.T @ (self.whitener @ data.values)
        if not learning:
            self.effects = (smooth * near + waves @ waves.T + own * same_design) @ self.weights
            return
        pull = (np.outer(self.weights, self.weights) - self.whitener.T @ self.whitener) / 2
        of_interaction, of_noise = (pull * shared * near).sum(axis=1), pull.diagonal() * errors
        parts = (pull * near, pull * same_design, of_interaction, of_noise)
        of_variances = [part.sum() for part in parts]
        of_unrest = np.bincount(self.members, interaction * of_interaction + noise * of_noise)
        self.unrest = self.unrest + step(of_unrest - self.unrest)
        bent = pull * weight * slopes
        of_features = 2 * (bent.sum(axis=1) @ features**2 - (features * (bent @ features)).sum(0))
        of_waves = (waves * (pull @ waves)).sum(axis=0)
        count = len(self.relevances)
        of_relevances = np.column_stack(
            [
                np.bincount(self.axes.owners, of_features, count),
                np.bincount(self.wave_owners, of_waves, count),
            ]
        )
        self.variances = self.variances + step(
            np.exp(self.variances) * of_variances
            - (self.variances - USUAL_VARIANCES) / VARIANCE_SPREAD**2
        )
        self.relevances = self.relevances + step(
            of_relevances - self.relevances / RELEVANCE_SPREAD**2
        )

    def embedded(self, table: Numbers) -> tuple[Numbers, Numbers]:
        features = self.axes.features(table)
        return self.scaled(features, self.waves_of(table, features))

    def prior(self, rows: tuple[Numbers, Numbers], columns: tuple[Numbers, Numbers]) -> Numbers:
        return math.exp(self.variances[0]) * matern(rows[0], columns[0])[0] + rows[1] @ columns[1].T

    def lags(self, table: Numbers) -> tuple[Numbers, Numbers]:
        """The means and variances of how far each row is behind the first. Blocks have effects of
        their own, so only differences can be known."""
        own = self.embedded(table)
        near = self.prior(own, self.known)
        near -= near[0]
        first = self.prior(own, (own[0][:1], own[1][:1]))[:, 0]
        variances = math.exp(self.variances[0]) + (own[1] ** 2).sum(axis=1) + first[0] - 2 * first
        explained = ((near @ self.whitener.T) ** 2).sum(axis=1)
        return near @ self.weights, np.maximum(variances - explained, 0)

    def covariance(self, table: Numbers) -> Numbers:
        """That of the lags."""
        own = self.embedded(table)
        explained = self.prior(own, self.known) @ self.whitener.T
        joint = self.prior(own, own) - explained @ explained.T
        return joint - joint[0] - joint[:, :1] + joint[0, 0]

    def noise(self, runs: int) -> float:
        """The variance of a measurement."""
        _, own, interaction, noise = np.exp(self.variances)
        return float(own + (interaction + noise) / runs + JITTER)


def step(gradient: Numbers) -> Numbers:
    """Bounded, since a few outliers can make a gradient of any size."""
    return LEARNING_RATE * gradient / np.sqrt(1 + (gradient / 2) ** 2)
