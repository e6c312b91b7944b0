"""A queue that holds each element at most once: the don't-look bits of a local search."""

import numpy as np

from ..native.jit import inline
from ..native.structs import Struct
from .arrays import Flags, Ints


class Queue(Struct):
    ring: Ints
    waiting: Flags
    head: int
    count: int


def new_queue(size: int) -> Queue:
    return Queue(ring=np.empty(size, np.int32), waiting=np.zeros(size, np.uint8))


@inline
def push(queue: Queue, element: int) -> None:
    if not queue.waiting[element]:
        queue.waiting[element] = 1
        tail = queue.head + queue.count
        queue.ring[tail if tail < len(queue.ring) else tail - len(queue.ring)] = element
        queue.count += 1


@inline
def pop(queue: Queue) -> int:
    element = queue.ring[queue.head]
    queue.waiting[element] = 0
    queue.head = queue.head + 1 if queue.head + 1 < len(queue.ring) else 0
    queue.count -= 1
    return element


@inline
def empty(queue: Queue) -> None:
    while queue.count:
        pop(queue)
