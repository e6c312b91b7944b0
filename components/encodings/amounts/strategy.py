"""The evolution strategy with covariance matrix adaptation.

Names and rates follow Hansen's tutorial (2016), negative weights included. A Cholesky factor stands
in for the eigenvectors (Krause, Arbones and Igel 2016), and whole amounts keep a least deviation
(Hamano et al. 2022). It works on keys, and a sample beyond a bound is reflected.
"""

import math

import numpy as np

from ...control.value import Value, share_value
from ...core.arrays import Floats, FloatTable, Ints, count_up, fill, sort_order, sorting_price
from ...core.clock import charge
from ...core.component import parameter
from ...core.model import load
from ...core.rng import normal
from ...core.status import in_time, note_success, offer, offer_working, open_search, running
from ...native.jit import kernel
from ...native.structs import Struct, method
from ...search.random_keys.variation import reflected
from ...search.start import build_start
from ...search.templates.search import Search
from .model import AmountModel
from .scale import GENE_STEPS

# With more amounts, only their variances are learnt (Ros and Hansen 2008).
MOST_CORRELATED = 150
MOST_SAMPLES, MOST_SAMPLED_KEYS = 2048, 1 << 21
# The least deviation of a whole amount, in units.
WHOLE_DEVIATION = 0.22
# It has converged when a generation's costs differ by this share, so many times in a row.
FLAT_SHARE, FLAT_GENERATIONS = 1e-11, 8


class Gaussian(Struct):
    """Row i of a matrix holds its entries (i, i), (i, i - 1) and so on, as far as they are kept."""

    mean: Floats
    sigma: float
    covariance: FloatTable
    factor: FloatTable
    sigma_path: Floats
    path: Floats
    # By how much each deviation is widened, to keep whole amounts moving.
    widening: Floats
    age: int
    # The share of the covariance that was replaced since it was last factorised.
    drift: float


class EvolutionStrategy(Search, name="cma", cite="Hansen and Ostermeier 2001"):
    """CMA-ES: it samples from a normal distribution, whose mean, step and shape follow the best
    samples, and restarts once that has converged. An iteration is a generation."""

    usual_sweeps = 50
    samples: Value = parameter(1, "in a generation, in units of 4 + 3 ln(amounts)", 0)
    elite: Value = parameter(0.5, "share of the samples that the mean moves to", 0, 1)
    step: float = parameter(0.2, "the first deviation, as a share of the range", 1e-9, 1)
    learning: Value = parameter(1, "a factor on the rates at which the shape is learnt", 0)
    agility: Value = parameter(1, "a factor on the rate at which the step adapts", 0)
    shrinking: Value = parameter(0, "e-folds by which the step falls in 100 generations besides")
    growth: float = parameter(2, "each restart has this many times the samples", 1, 10)
    model: AmountModel
    gaussian: Gaussian
    restarts: int
    # Of each sample: its standard normal numbers, the step that they give, its cost and its weight.
    normals: FloatTable
    steps: FloatTable
    costs: Floats
    weights: Floats
    ranking: Ints
    spare: Ints
    genes: Ints

    def sweep(self) -> int:
        return self.sweep_length or 1

    def prepare(self) -> None:
        super().prepare()
        size = self.model.size
        rows = max(16, min(MOST_SAMPLES, MOST_SAMPLED_KEYS // size))
        self.normals, self.steps = np.empty((2, rows, size))
        self.costs, self.weights = np.empty((2, rows))
        self.ranking, self.spare = np.empty((2, rows), np.int32)
        self.genes, gaussian = self.model.genes.copy(), Gaussian()
        gaussian.mean, gaussian.sigma_path, gaussian.path, gaussian.widening = np.zeros((4, size))
        band = size if size <= MOST_CORRELATED else 1
        gaussian.covariance, gaussian.factor = np.zeros((2, size, band))
        self.gaussian = gaussian

    @method
    def search(self, end: float, iterations: int) -> None:
        status, model = self.status, self.model
        open_search(status, end, iterations)
        self.restarts = 0
        if model.cost < math.inf:
            offer_working(status)
            centre_on(self, model.genes)
        else:
            build_start(self.start, status, self.genes)
            centre_on(self, self.genes)
            if not self.start:
                # It is nearer to most places than a random one is.
                fill(self.gaussian.mean, 0.5)
        converge(self)
        while running(status):
            self.restarts += 1
            build_start(self.start, status, self.genes)
            centre_on(self, self.genes)
            converge(self)
        load(model, status.best.genes, status.best.cost)


@kernel
def centre_on(search: EvolutionStrategy, genes: Ints) -> None:
    gaussian = search.gaussian
    gaussian.sigma, gaussian.age, gaussian.drift = search.step, 0, 0.0
    for i in range(len(genes)):
        gaussian.mean[i] = genes[i] / GENE_STEPS
        gaussian.path[i] = gaussian.sigma_path[i] = 0.0
        for k in range(gaussian.factor.shape[1]):
            gaussian.covariance[i, k] = gaussian.factor[i, k] = k == 0
    charge(search.clock, 20 + 0.5 * gaussian.factor.size)


@kernel
def converge(search: EvolutionStrategy) -> None:
    status, gaussian, size = search.status, search.gaussian, search.model.size
    record, record_at, flat = math.inf, 0, 0
    usual = (4 + math.floor(3 * math.log(size))) * search.growth ** min(search.restarts, 20)
    while running(status):
        count = int(max(4.0, min(usual * search.samples.value(status), len(search.costs))))
        if not sample_generation(search, count):
            return
        status.iteration += 1
        best, worst = search.costs[search.ranking[0]], search.costs[search.ranking[count - 1]]
        flat = flat + 1 if worst - best <= FLAT_SHARE * abs(best) else 0
        if best < record:
            record, record_at = best, gaussian.age
        stalled = gaussian.age - record_at > 100 + 100 * size / count
        if not adapt_gaussian(search, count) or stalled or flat >= FLAT_GENERATIONS:
            return


@kernel
def sample_generation(search: EvolutionStrategy, count: int) -> bool:
    """Returns whether there was time for all of it."""
    gaussian, model, status = search.gaussian, search.model, search.status
    size, band = gaussian.factor.shape
    for i in range(size):
        unit = model.scale.whole[i] / (model.scale.highs[i] - model.scale.lows[i] + 1)
        deviation = gaussian.sigma * math.sqrt(gaussian.covariance[i, 0])
        gaussian.widening[i] = max(1.0, WHOLE_DEVIATION * unit / deviation)
    for sample in range(count):
        if not in_time(status):
            return False
        normals, steps = search.normals[sample], search.steps[sample]
        for i in range(size):
            normals[i], step = normal(search.rng), 0.0
            for k in range(min(band, i + 1)):
                step += gaussian.factor[i, k] * normals[i - k]
            steps[i] = step
            key = reflected(gaussian.mean[i] + gaussian.sigma * gaussian.widening[i] * step)
            search.genes[i] = key * GENE_STEPS
        charge(search.clock, size * (35 + 0.5 * band))
        search.costs[sample] = model.evaluate(search.genes)
        note_success(status, search.costs[sample] < status.best.cost)
        offer(status, search.genes, search.costs[sample])
    count_up(search.ranking[:count])
    sort_order(search.ranking[:count], search.costs, search.spare)
    charge(search.clock, sorting_price(count))
    return True


@kernel
def weigh_ranks(weights: Floats, parents: int) -> float:
    """Those of the parents add up to 1, and the others to -1. Returns how many parents count."""
    gained = lost = squares = 0.0
    for rank in range(len(weights)):
        weights[rank] = math.log((parents + 0.5) / (rank + 1))
        gained, lost = gained + max(0.0, weights[rank]), lost - min(0.0, weights[rank])
    for rank in range(len(weights)):
        weights[rank] /= gained if rank < parents else lost
        squares += weights[rank] ** 2 * (rank < parents)
    return 1 / squares


@kernel
def adapt_gaussian(search: EvolutionStrategy, count: int) -> bool:
    """Returns whether there is anything left to sample."""
    gaussian, status, weights = search.gaussian, search.status, search.weights[:count]
    size, band = gaussian.factor.shape
    parents = max(1, min(int(share_value(search.elite, status) * count), count - 1))
    mass = weigh_ranks(weights, parents)
    sigma_rate = (mass + 2) / (size + mass + 5)
    path_rate = (4 + mass / size) / (size + 4 + 2 * mass / size)
    length = 0.0
    for i in range(size):
        shift = 0.0
        for rank in range(parents):
            shift += weights[rank] * search.normals[search.ranking[rank], i]
        gaussian.sigma_path[i] *= 1 - sigma_rate
        gaussian.sigma_path[i] += math.sqrt(sigma_rate * (2 - sigma_rate) * mass) * shift
        length += gaussian.sigma_path[i] ** 2
    gaussian.age += 1
    length = math.sqrt(length / size) / (1 - 1 / (4 * size) + 1 / (21 * size * size))
    # While the step is growing fast, the path would stretch the shape too.
    steady = length < (1.4 + 2 / (size + 1)) * math.sqrt(1 - (1 - sigma_rate) ** (2 * gaussian.age))
    for i in range(size):
        shift = 0.0
        for rank in range(parents):
            shift += weights[rank] * search.steps[search.ranking[rank], i]
        gaussian.mean[i] += gaussian.sigma * gaussian.widening[i] * shift
        gaussian.path[i] *= 1 - path_rate
        gaussian.path[i] += steady * math.sqrt(path_rate * (2 - path_rate) * mass) * shift
    widest = adapt_covariance(search, count, mass)
    damping = 1 + sigma_rate + 2 * max(0.0, math.sqrt((mass - 1) / (size + 1)) - 1)
    change = search.agility.value(status) * sigma_rate / damping * (length - 1)
    change -= search.shrinking.value(status) / 100
    gaussian.sigma = min(gaussian.sigma * math.exp(max(-1.0, min(change, 1.0))), 0.5 / widest)
    charge(search.clock, 300 + count * (25 + size * (2 + 0.5 * band)))
    if gaussian.drift * size >= 0.1 and not factorise(search):
        return False
    return gaussian.sigma * widest * GENE_STEPS > 1


@kernel
def adapt_covariance(search: EvolutionStrategy, count: int, mass: float) -> float:
    """Returns the greatest deviation that it then has."""
    gaussian, weights, widest = search.gaussian, search.weights, 0.0
    size, band = gaussian.factor.shape
    speed = max(0.0, search.learning.value(search.status)) * (1 if band == size else size / 3 + 1)
    one_rate = min(0.5, speed * 2 / ((size + 1.3) ** 2 + mass))
    many_rate = speed * 2 * (mass - 1.75 + 1 / mass) / ((size + 2) ** 2 + mass)
    many_rate = max(1e-12, min(many_rate, 0.9 - one_rate))
    negative = min(1 + one_rate / many_rate, (1 - one_rate - many_rate) / (size * many_rate), 3.0)
    kept = 1 - one_rate - many_rate * (1 - negative)
    for i in range(size):
        for k in range(min(band, i + 1)):
            gaussian.covariance[i, k] *= kept
            gaussian.covariance[i, k] += one_rate * gaussian.path[i] * gaussian.path[i - k]
    for rank in range(count):
        steps, weight = search.steps[search.ranking[rank]], many_rate * weights[rank]
        if weight < 0:
            length = 1e-100
            for number in search.normals[search.ranking[rank]]:
                length += number * number
            weight *= negative * size / length
        for i in range(size):
            for k in range(min(band, i + 1)):
                gaussian.covariance[i, k] += weight * steps[i] * steps[i - k]
    for i in range(size):
        gaussian.covariance[i, 0] = max(gaussian.covariance[i, 0], 1e-100)
        widest = max(widest, gaussian.covariance[i, 0])
    gaussian.drift += one_rate + many_rate
    return math.sqrt(widest)


@kernel
def factorise(search: EvolutionStrategy) -> bool:
    """Cholesky's method. Returns whether the covariance is still positive definite."""
    covariance, factor = search.gaussian.covariance, search.gaussian.factor
    size, band = factor.shape
    search.gaussian.drift = 0.0
    charge(search.clock, size * (10 + 3.0 * band + 0.2 * band * band))
    for i in range(size):
        first = i + 1 - min(band, i + 1)
        for j in range(first, i + 1):
            rest = covariance[i, i - j]
            for k in range(first, j):
                rest -= factor[i, i - k] * factor[j, j - k]
            if j == i and not rest > 0:
                return False
            factor[i, i - j] = math.sqrt(rest) if j == i else rest / factor[j, 0]
    return True
