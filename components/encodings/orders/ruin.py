"""Ruin and recreate for any permutation problem."""

from ...core.arrays import Ints
from ...core.clock import charge, expired
from ...core.model import copy_genes, load
from ...core.rng import below, shuffle
from ...native.jit import inline
from ...native.structs import method
from ...search.trajectory.ruin import Recreate, Ruin
from .mutations import move_gene


class SliceRuin(Ruin, name="slice"):
    """Elements that follow each other in the solution, in a random order."""

    @method
    def choose(self, chosen: Ints) -> None:
        low = below(self.rng, self.model.size - len(chosen) + 1)
        copy_genes(self.model, chosen, self.model.genes[low : low + len(chosen)])
        shuffle(self.rng, chosen)
        charge(self.clock, 3.0 * len(chosen))


@inline
def place_of(genes: Ints, gene: int) -> int:
    place = 0
    while genes[place] != gene:
        place += 1
    return place


class BestPosition(Recreate, name="best_position", cite="Nawaz, Enscore and Ham 1983"):
    """Each element goes where the whole solution is best, while the rest wait at its end."""

    trial: Ints

    def prepare(self) -> None:
        self.trial = self.model.genes.copy()

    @method
    def rebuild(self, chosen: Ints) -> None:
        model, trial, size = self.model, self.trial, self.model.size
        copy_genes(model, trial, model.genes)
        for element in chosen:
            move_gene(trial, place_of(trial, element), size - 1)
        charge(self.clock, 0.3 * size * len(chosen))
        load(model, trial, model.evaluate(trial))
        for source in range(size - len(chosen), size):
            if expired(self.clock):
                break
            best = place = source
            while place and not expired(self.clock):
                place -= 1
                trial[place], trial[place + 1] = trial[place + 1], trial[place]
                cost = model.evaluate_change(trial, place, model.cost)
                if cost < model.cost:
                    best, model.cost = place, cost
            move_gene(trial, place, best)
            load(model, trial, model.evaluate(trial))
