import numpy as np
import pytest
from support import SQUARE, ints, new_model, part

import heursmith
from heursmith.components.search.start import Start
from heursmith.problems.tsp.distances import distance
from heursmith.problems.tsp.instance import METRIC_AXES
from heursmith.problems.tsp.neighbours import nearest_cities

ROUNDED = [metric for metric in METRIC_AXES if not metric.startswith("EXACT")]


def random_instance(metric, size):
    rng = np.random.default_rng(size)
    if metric == "EXPLICIT":
        table = rng.integers(1, 99, (size, size))
        return heursmith.read("tsp", {"distances": table + table.T})
    points = rng.uniform(-80, 80, (size, METRIC_AXES[metric])).round(2)
    return heursmith.read("tsp", {"points": points, "metric": metric})


def length_in_order(instance):
    return heursmith.check("tsp", instance, {"tour": list(range(1, instance.size + 1))})


@pytest.mark.parametrize(
    ("metric", "far", "leg"),
    [
        ("EUC_2D", [2, 1], 2),
        ("CEIL_2D", [2, 1], 3),
        ("EUC_3D", [2, 3, 6], 7),
        ("MAN_2D", [2.3, 1.3], 4),
        ("MAX_3D", [2, -6.6, 1], 7),
        ("ATT", [30, 40], 16),
        ("GEO", [0, 1.30], 167),
        ("SPHERE", [1, 0], 111_195),
        ("EXACT_2D", [0.3, 0.4], 0.5),
    ],
)
def test_metrics_by_hand(metric, far, leg):
    instance = heursmith.read("tsp", {"points": [[0] * len(far), far], "metric": metric})
    assert length_in_order(instance) == pytest.approx(2 * leg)


@pytest.mark.parametrize("size", [1, 2, 30, 3001])
@pytest.mark.parametrize("metric", ROUNDED)
def test_kernels_agree_with_the_validator(metric, size):
    instance = random_instance(metric, size)
    assert new_model(instance=instance).evaluate(ints(range(size))) == length_in_order(instance)


@pytest.mark.parametrize(
    ("name", "length"), [("pcb442", 221440), ("gr666", 423710), ("att532", 309636)]
)
def test_the_check_values_of_tsplib(data, name, length):
    assert length_in_order(heursmith.read("tsp", data / "tsp" / f"{name}.tsp")) == length


def test_every_public_instance_is_read_and_has_its_optimum(data):
    from heursmith.problems.tsp.optima import known_optimum

    rows = [line.split(",") for line in (data / "best_known.csv").read_text().splitlines()]
    for kind, name, optimum, *_ in rows:
        if kind in ("tsp", "atsp") and name != "linhp318":
            instance = heursmith.read("tsp", data / kind / f"{name}.{kind}")
            assert known_optimum(instance) == int(optimum)


@pytest.mark.parametrize("metric", ["EUC_2D", "EUC_3D", "MAN_2D", "MAX_2D", "GEO", "EXPLICIT"])
def test_neighbours_and_the_nearest_neighbour_tour_match_brute_force(metric):
    model = new_model(instance=random_instance(metric, 70))
    table = [[distance(model.distances, a, b) for b in range(70)] for a in range(70)]
    for city, row in enumerate(nearest_cities(model, 6)):
        others = sorted(table[city][:city] + table[city][city + 1 :])
        assert [table[city][other] for other in row] == others[:6]
    tour = ints([0] * 70)
    part("nearest_neighbour", Start, model).build(tour)
    for step in range(1, 70):
        row = table[tour[step - 1]]
        assert row[tour[step]] == min(row[city] for city in tour[step:])


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        ({"tour": [1, 2, 3]}, "city 4 is not visited"),
        ({"tour": [1, 2, 3, 3]}, "city 3 is visited 2 times"),
        ({"tour": [0, 1, 2, 3]}, "no city 0"),
        ({"tour": [1, 2, 3, 4.5]}, "whole numbers"),
        ({"solution": {"tour": [1, 3, 2, 4]}, "objective": 139}, "objective is 140"),
    ],
)
def test_the_validator_names_what_is_wrong(write, result, cause):
    with pytest.raises(heursmith.InfeasibleError, match=cause):
        heursmith.check("tsp", write(SQUARE), result)


def test_clustered_cities_lie_closer_together():
    lengths = [
        heursmith.solve("tsp", heursmith.generate("tsp", size=300, kind=kind), "sge", iterations=1)
        for kind in ("clustered", "uniform")
    ]
    assert lengths[0].objective < 0.8 * lengths[1].objective
