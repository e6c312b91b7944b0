import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import floats, ints, new_model, part, status_of

from heursmith.components.core.members import new_population
from heursmith.components.search.random_keys.decoder import Decoder
from heursmith.components.search.random_keys.differences import Difference, build_donor
from heursmith.components.search.random_keys.variation import KeyCrossover, KeyMutation


@given(st.lists(st.integers(0, 30), min_size=1, max_size=80))
def test_decoding_is_a_stable_sort_and_encoding_inverts_it(keys):
    decoder = part("order", Decoder, new_model(len(keys)))
    keys, genes, again = floats(keys) / 31, ints(keys), ints(keys)
    decoder.decode(keys, genes)
    assert genes.tolist() == np.argsort(keys, kind="stable").tolist()
    decoder.encode(genes, keys)
    decoder.decode(keys, again)
    assert again.tolist() == genes.tolist()


def child_of(text):
    crossover, child = part(text, KeyCrossover), np.empty(4000)
    crossover.cross(status_of(crossover), np.full(4000, 0.25), np.full(4000, 0.5), child)
    return child


def test_key_crossovers():
    assert (child_of("uniform(bias=0.7)") == 0.25).mean() == pytest.approx(0.7, abs=0.03)
    assert (child_of("uniform(bias=0)") == 0.25).sum() == 1
    run = child_of("exponential(bias=0.99)")
    assert (run != np.roll(run, 1)).sum() == 2
    blend = child_of("blend(reach=0.5)")
    assert (blend.min(), blend.max()) == pytest.approx((0.125, 0.625), abs=0.01)


@pytest.mark.parametrize("text", ["reset(strength=3)", "gaussian(strength=3, deviation=1)"])
def test_key_mutations_change_their_number_of_keys_and_stay_in_range(text):
    mutation, keys = part(text, KeyMutation), np.full(4000, 0.99)
    mutation.mutate(status_of(mutation), keys)
    assert (keys != 0.99).sum() == 3
    assert 0 <= keys.min() <= keys.max() < 1


def test_a_donor_is_a_base_plus_a_difference_of_two_others():
    rule, donor, seen = part("best_1", Difference), np.empty(1), set()
    members = new_population(rule.model, 4, 1)
    members.keys[:4, 0] = [0.0, 0.9, 0.1, 0.5]
    for _ in range(30):
        build_donor(rule, members, 0, 4, 0, 1, 0.5, donor)
        seen.add(round(donor[0], 9))
    assert seen == {0.7, 0.9}, "0.9 - 0.2, and 0.9 + 0.2 reflected"
