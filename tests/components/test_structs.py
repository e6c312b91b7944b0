import os

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import floats, ints

from heursmith.components.core.arrays import Ints, select_rank
from heursmith.components.core.rng import below, roulette, seeded_rng
from heursmith.components.native.structs import Struct, method


class Reader(Struct):
    calls: int

    @method
    def read(self, index: int) -> float:
        return -1.0


class Lookup(Reader):
    values: Ints

    @method
    def read(self, index: int) -> float:
        self.calls += 1
        return float(self.values[index])


class Summer(Struct):
    readers: list[Reader]
    extra: Reader | None

    @method
    def add(self, index: int) -> float:
        result = self.extra.read(index) if self.extra else 0.0
        for reader in self.readers:
            result += reader.read(index)
        return result


def test_kernels_call_the_overriding_method_and_write_fields():
    lookup = Lookup(values=ints([5, 7]))
    assert Summer(readers=[Reader(), lookup]).add(1) == 6
    assert Summer(readers=[lookup], extra=lookup).add(0) == 10
    assert lookup.calls == 3


@pytest.mark.skipif(os.environ["NUMBA_BOUNDSCHECK"] != "1", reason="bounds checks are off")
def test_an_error_in_a_called_method_reaches_python():
    with pytest.raises(IndexError):
        Summer(readers=[Lookup(values=ints([5]))]).add(1)


def test_an_array_of_the_wrong_type_is_refused():
    with pytest.raises(TypeError, match="values must be"):
        Lookup(values=np.zeros(3))


def test_draws_follow_their_distributions():
    rng = seeded_rng(1, "x")
    assert np.bincount([below(rng, 3) for _ in range(6000)]) == pytest.approx([2000] * 3, rel=0.08)
    draws = np.bincount([roulette(rng, floats([1, 0, 3])) for _ in range(6000)])
    assert draws == pytest.approx([1500, 0, 4500], rel=0.08)


@given(st.lists(st.integers(0, 9), min_size=1), st.integers(0, 99))
def test_selection_finds_the_rank(keys, rank):
    order, rank = ints(range(len(keys))), rank % len(keys)
    select_rank(order, floats(keys), rank)
    assert keys[order[rank]] == sorted(keys)[rank]
    assert sorted(keys[i] for i in order[:rank]) == sorted(keys)[:rank]
