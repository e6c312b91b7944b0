"""One decision's genes, in the form that a given objective takes."""

from typing import Any

import numpy as np

from ..core.arrays import Floats, Ints, Longs, wide
from ..core.rng import mixed_bits
from ..encodings.amounts.scale import AmountScale, amount_at
from ..native.jit import inline
from ..native.structs import Struct, method


class View(Struct):
    """Of an order, bits or choices. `genes` is a slice of the solution that is being judged."""

    genes: Ints
    # Of a grid; otherwise 0.
    columns: int
    # What other encodings work out.
    reals: Floats
    wholes: Longs
    items: Ints
    bounds: Ints
    count: int

    @method
    def show(self) -> bool:
        """Work out what follows from the genes. Returns whether they are a whole solution."""
        return True

    @method
    def folded_into(self, digest: int) -> int:
        for gene in self.genes:
            digest = folded_word(digest, gene)
        return digest

    def shown(self) -> Any:
        """A copy, for plain Python."""
        array = self.genes.astype(np.int64)
        return array.reshape(-1, self.columns) if self.columns else array


@inline
def folded_word(digest: int, word: int) -> int:
    return wide(mixed_bits(np.uint64(digest) + np.uint64(word) + np.uint64(0x9E3779B97F4A7C15)))


class AmountView(View):
    """Of keys too."""

    scale: AmountScale

    @method
    def show(self) -> bool:
        for element in range(len(self.genes)):
            self.reals[element] = amount_at(self.scale, element, self.genes[element])
        for element in range(len(self.wholes)):
            self.wholes[element] = self.reals[element]
        return True

    @method
    def folded_into(self, digest: int) -> int:
        """Many genes stand for one whole amount."""
        for amount in self.reals:
            digest = folded_word(digest, wide(np.float64(amount).view(np.int64)))
        return digest

    def shown(self) -> Any:
        return (self.wholes if len(self.wholes) else self.reals).copy()


class ListView(View):
    """The lists lie end to end in `items`."""

    free: bool
    optional: bool

    @method
    def show(self) -> bool:
        size, filled = len(self.items), 0
        self.count = 0
        for element in self.genes[size:]:
            if element >= 0 or not self.free:
                while element >= 0:
                    self.items[filled] = element
                    element, filled = self.genes[element], filled + 1
                self.count += 1
                self.bounds[self.count] = filled
        return self.optional or filled == size

    def shown(self) -> Any:
        items, bounds = self.items.astype(np.int64), self.bounds[: self.count + 1].tolist()
        return [items[low:high] for low, high in zip(bounds, bounds[1:], strict=False)]  # noqa: RUF007
