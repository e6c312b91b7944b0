"""Schedules as random keys."""

import numpy as np

from ....components.core.arrays import Floats, Ints, sorting_price
from ....components.core.clock import charge
from ....components.core.rng import uniform
from ....components.encodings.orders.decoders import keys_in_order
from ....components.native.jit import inline
from ....components.native.structs import method
from ....components.search.random_keys.decoder import Decoder
from ..graph.model import ShopModel, list_sources, release_successors


class PriorityKeys(Decoder, name="order", cite="Lunardi 2020, section 5.1"):
    """The ready operation with the lowest key goes next. If there is a choice of machines, a second
    key for each operation makes it."""

    model: ShopModel
    heap: Ints

    def prepare(self) -> None:
        size = self.model.size
        self.key_count = 2 * size if len(self.model.shop.option_times) > size else size
        self.heap = np.empty(size + 1, np.int32)

    @method
    def decode(self, keys: Floats, genes: Ints) -> float:
        model, heap, size, offsets = (
            self.model,
            self.heap,
            self.model.size,
            self.model.shop.option_offsets,
        )
        heaped, count = 0, list_sources(model, model.counts, heap)
        for rank in range(size):
            for place in range(heaped, count):
                sift_up(heap, keys, place)
            operation = genes[rank] = heap[0]
            heaped = count - 1
            sift_down(heap[:heaped], keys, heap[heaped])
            count = release_successors(model, operation, model.counts, heap, heaped)
            choice = keys[size + operation] if len(keys) > size else 0.0
            genes[size + operation] = offsets[operation] + int(
                choice * (offsets[operation + 1] - offsets[operation])
            )
        charge(self.clock, 12.0 * size + 0.7 * sorting_price(size))
        return model.evaluate(genes)

    @method
    def encode(self, genes: Ints, keys: Floats) -> None:
        size, offsets = self.model.size, self.model.shop.option_offsets
        keys_in_order(self.rng, genes[:size], keys)
        for operation in range(len(keys) - size):
            choice = (
                genes[size + operation] - offsets[operation] + 0.001 + 0.998 * uniform(self.rng)
            )
            keys[size + operation] = choice / (offsets[operation + 1] - offsets[operation])
        charge(self.clock, 3.0 * len(keys))


@inline
def sift_up(heap: Ints, keys: Floats, place: int) -> None:
    item = heap[place]
    while place and keys[heap[(place - 1) >> 1]] > keys[item]:
        heap[place], place = heap[(place - 1) >> 1], (place - 1) >> 1
    heap[place] = item


@inline
def sift_down(heap: Ints, keys: Floats, item: int) -> None:
    """Put an item in place of the top one."""
    place = 0
    while 2 * place + 1 < len(heap):
        child = 2 * place + 1
        child += child + 1 < len(heap) and keys[heap[child + 1]] < keys[heap[child]]
        if keys[heap[child]] >= keys[item]:
            break
        heap[place], place = heap[child], child
    if len(heap):
        heap[place] = item
