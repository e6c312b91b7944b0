"""Kicks: changes to the working solution that are made whatever they cost."""

import math

import numpy as np

from ...control.value import Value, whole_value
from ...core.arrays import Ints
from ...core.clock import charge, expired
from ...core.component import parameter
from ...core.model import copy_genes, known_cost, load
from ...core.operators import Operator, pick, report
from ...core.status import Status
from ...native.structs import method
from ..start import Start, restart
from ..variation import Mutation
from .moves import Move, random_index
from .ruin import Recreate, Ruin

# Numbers that stand for no move are skipped, but not for ever.
TRIES_PER_MOVE = 20


class Kick(Operator, kind="kick"):
    @method
    def kick(self, status: Status) -> None:
        raise NotImplementedError

    @method
    def review(self, status: Status, parent: Ints, before: float) -> None:
        """The search has judged the kick, after any repair: tell the selectors inside it."""


class RandomMoves(Kick, name="random_moves"):
    """A few random moves."""

    move: Move = parameter(None, "the neighbourhood")
    strength: Value = parameter(3, "how many", 1)

    @method
    def kick(self, status: Status) -> None:
        move = pick(self.move)
        left = whole_value(self.strength, status, self.model.size)
        for _ in range(TRIES_PER_MOVE * left):
            count = move.count()
            if not left or not count or expired(self.clock):
                break
            charge(self.clock, 10)
            if move.probe(random_index(self.rng, count), math.inf) < math.inf:
                move.apply()
                left -= 1

    @method
    def review(self, status: Status, parent: Ints, before: float) -> None:
        report(self.move, status, parent, before, self.model.cost)


class Mutate(Kick, name="mutate"):
    """A mutation, used as a kick."""

    mutation: Mutation = parameter(None, "the mutation")
    strength: Value = parameter(1, "times that it is applied", 1)
    mutant: Ints

    def prepare(self) -> None:
        self.mutant = self.model.genes.copy()

    @method
    def kick(self, status: Status) -> None:
        mutation, cost = pick(self.mutation), self.model.cost
        copy_genes(self.model, self.mutant, self.model.genes)
        for _ in range(whole_value(self.strength, status, self.model.size)):
            if not expired(self.clock):
                cost = mutation.mutate(status, self.mutant, cost)
        load(self.model, self.mutant, known_cost(self.model, self.mutant, cost))

    @method
    def review(self, status: Status, parent: Ints, before: float) -> None:
        report(self.mutation, status, parent, before, self.model.cost)


class Rebuild(Kick, name="rebuild", cite="Schrimpf et al. 2000"):
    """Ruin and recreate."""

    ruin: Ruin = parameter(None, "chooses what to remove")
    recreate: Recreate = parameter(None, "puts it back")
    strength: Value = parameter(10, "elements removed", 1)
    chosen: Ints

    def prepare(self) -> None:
        self.chosen = np.empty(self.model.size, np.int32)

    @method
    def kick(self, status: Status) -> None:
        chosen = self.chosen[: whole_value(self.strength, status, self.model.size)]
        pick(self.ruin).choose(chosen)
        pick(self.recreate).rebuild(chosen)

    @method
    def review(self, status: Status, parent: Ints, before: float) -> None:
        report(self.ruin, status, parent, before, self.model.cost)
        report(self.recreate, status, parent, before, self.model.cost)


class Restart(Kick, name="afresh"):
    """A new start solution, which makes an iterated search a restarted one."""

    start: Start | None = parameter("none", "builds it; none: at random")

    @method
    def kick(self, status: Status) -> None:
        restart(self.start, status)


class Perturb(Mutation, name="perturb"):
    """A kick, used as a mutation."""

    kick: Kick = parameter(None, "the kick")

    @method
    def mutate(self, status: Status, genes: Ints, cost: float) -> float:
        model, kick = self.model, pick(self.kick)
        before = known_cost(model, genes, cost)
        load(model, genes, before)
        kick.kick(status)
        kick.review(status, genes, before)
        report(self.kick, status, genes, before, model.cost)
        copy_genes(model, genes, model.genes)
        return model.cost
