"""Crossovers and a mutation of choices and bits."""

import math

import numpy as np

from ...control.value import Value, whole_value
from ...core.arrays import Ints, IntTable, copy_into, fill, table_shape
from ...core.clock import charge, expired
from ...core.component import parameter
from ...core.model import UNKNOWN, copy_genes, load
from ...core.rng import below, cut_points, uniform
from ...core.status import Status
from ...native.jit import kernel
from ...native.structs import method
from ...pricing.model import freshen
from ...search.variation import Crossover, Mutation
from .model import ChoiceModel, keep_to_allowed


class ChoiceCrossover(Crossover):
    aligned: bool = parameter(
        "false", "first rename the father's choices to match the mother's, as suits a partition"
    )
    model: ChoiceModel
    father: Ints
    names: Ints
    overlaps: IntTable

    def prepare(self) -> None:
        choices = self.model.choices if self.aligned else 0
        self.father, self.names = self.model.genes.copy(), np.empty(choices, np.int32)
        self.overlaps = np.empty(table_shape(choices, choices), np.int32)


@kernel
def align(crossover: ChoiceCrossover, mother: Ints, father: Ints) -> None:
    """Fill `crossover.father`. The pair of groups that share most elements is matched first."""
    copy_into(crossover.father, father)
    overlaps, names = crossover.overlaps, crossover.names
    if not crossover.aligned:
        return
    for name in range(len(names)):
        fill(overlaps[name], 0)
    for element in range(len(father)):
        overlaps[father[element], mother[element]] += 1
    for _ in range(len(names)):
        own, other = 0, 0
        for row in range(len(names)):
            for column in range(len(names)):
                if overlaps[row, column] > overlaps[own, other]:
                    own, other = row, column
        names[own] = other
        for name in range(len(names)):
            overlaps[own, name] = overlaps[name, other] = -1
    for element in range(len(father)):
        crossover.father[element] = names[father[element]]
    keep_to_allowed(crossover.model, crossover.father)
    charge(crossover.clock, 1.5 * len(father) + 0.7 * len(names) ** 3)


class UniformChoices(ChoiceCrossover, name="uniform", cite="Syswerda 1989"):
    """Each element takes its choice from either parent."""

    bias: float = parameter(0.5, "the chance of the mother's", 0, 1)

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        align(self, mother, father)
        for element in range(len(child)):
            one, other = mother[element], self.father[element]
            child[element] = one if uniform(self.rng) < self.bias else other
        charge(self.clock, 20 + 1.5 * len(child))
        return UNKNOWN


class TwoPointChoices(ChoiceCrossover, name="two_point"):
    """The mother, with a slice of the father's choices."""

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        align(self, mother, father)
        low, high = cut_points(self.rng, len(child))
        copy_genes(self.model, child, mother)
        copy_genes(self.model, child[low:high], self.father[low:high])
        return UNKNOWN


class RelinkChoices(ChoiceCrossover, name="relink", cite="Glover, Laguna and Marti 2000"):
    """Path relinking: from the mother towards the father, each time by the best of a few steps."""

    share: float = parameter(0.5, "of the way", 0, 1)
    tries: int = parameter(4, "steps compared", 1, 1000)
    differing: Ints

    def prepare(self) -> None:
        super().prepare()
        self.differing = self.model.genes.copy()

    @method
    def cross(self, status: Status, mother: Ints, father: Ints, child: Ints) -> float:
        align(self, mother, father)
        model, goal, differing, count = self.model, self.father, self.differing, 0
        for element in range(len(mother)):
            differing[count] = element
            count += mother[element] != goal[element]
        load(model, mother, model.evaluate_change(mother, 0, math.inf))
        freshen(model)
        for left in range(count, count - int(self.share * count), -1):
            best, least = 0, math.inf
            for _ in range(0 if expired(self.clock) else self.tries):
                index = below(self.rng, left)
                cost = cost_with_choice(model, differing[index], goal[differing[index]])
                if cost < least:
                    best, least = index, cost
            take_choice(model, differing[best], goal[differing[best]])
            differing[best] = differing[left - 1]
        copy_genes(model, child, model.mirror)
        cost = model.evaluate(child)
        model.built = model.built and model.step_price > 0
        load(model, child, cost)
        return cost


@kernel
def take_choice(model: ChoiceModel, element: int, choice: int) -> None:
    if model.step_price:
        model.step(element, choice)
    else:
        model.mirror[element] = choice


@kernel
def cost_with_choice(model: ChoiceModel, element: int, choice: int) -> float:
    present = model.mirror[element]
    take_choice(model, element, choice)
    value, excess = (model.value, model.excess) if model.step_price else model.measure(model.mirror)
    take_choice(model, element, present)
    return value + model.weight * max(0.0, excess)


class ResetChoices(Mutation, name="reset"):
    """Some elements get another choice."""

    strength: Value = parameter(1, "elements changed", 1)
    model: ChoiceModel

    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        choices = self.model.choices
        for _ in range(whole_value(self.strength, status, len(genes))):
            element = below(self.rng, len(genes))
            genes[element] = (genes[element] + 1 + below(self.rng, choices - 1)) % choices
            charge(self.clock, 6)
        return UNKNOWN
