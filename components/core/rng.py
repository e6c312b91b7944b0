"""Random numbers. Every run owns its generator, so runs repeat exactly in any thread."""

import hashlib
import math

import numpy as np

from ..native.jit import inline, kernel
from ..native.structs import Struct
from .arrays import Floats, Ints, total, wide


class Rng(Struct):
    """SplitMix64 (Steele, Lea and Flood 2014)."""

    state: int


def seeded_rng(seed: int, instance: str) -> Rng:
    """The generator of one run, from its seed and the fingerprint of its instance."""
    return Rng(state=seed_state(seed, instance))


def seed_state(seed: int, instance: str) -> int:
    digest = hashlib.sha256(f"{seed} {instance}".encode()).digest()
    return int.from_bytes(digest[:8], "little", signed=True)


@inline
def random_bits(rng: Rng) -> np.uint64:
    z = np.uint64(rng.state) + np.uint64(0x9E3779B97F4A7C15)
    rng.state = wide(z)
    return mixed_bits(z)


@inline
def mixed_bits(z: np.uint64) -> np.uint64:
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    return float(wide(random_bits(rng) >> np.uint64(11))) * 2.0**-53


@inline
def draw(seed: int, index: int) -> float:
    """A seed's random number in [0, 1) of this index. It is the same whenever it is asked for."""
    stream = mixed_bits(np.uint64(seed)) + np.uint64(index + 1) * np.uint64(0x9E3779B97F4A7C15)
    return float(wide(mixed_bits(stream) >> np.uint64(11))) * 2.0**-53


@inline
def below(rng: Rng, bound: int) -> int:
    """An integer in [0, bound), for a bound up to 2^32."""
    return wide((random_bits(rng) >> np.uint64(32)) * np.uint64(bound) >> np.uint64(32))


@inline
def cut_points(rng: Rng, size: int) -> tuple[int, int]:
    """The bounds of a random slice that holds at least one element."""
    a, b = below(rng, size), below(rng, size)
    return min(a, b), max(a, b) + 1


@kernel
def shuffle(rng: Rng, values: Ints) -> None:
    for i in range(len(values) - 1, 0, -1):
        j = below(rng, i + 1)
        values[i], values[j] = values[j], values[i]


@inline
def roulette(rng: Rng, weights: Floats) -> int:
    """An index drawn in proportion to its weight."""
    left = uniform(rng) * total(weights)
    chosen = 0
    for i in range(len(weights) - 1):
        left -= weights[i]
        chosen += left >= 0
    return chosen


@inline
def normal(rng: Rng) -> float:
    """A standard normal number, by Box and Muller."""
    return math.sqrt(-2 * math.log(1 - uniform(rng))) * math.cos(2 * math.pi * uniform(rng))
