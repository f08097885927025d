"""Optional stops, an end, a latest departure, several windows and an initial load; many evaluations."""

import inspect
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import skerry

INF = float("inf")
ROUND: dict[str, Any] = {
    "coordinates": [[0, 0], [30, 0], [30, 40], [0, 40]],
    "windows": [[100, 200], [110, 115], [0, INF], [0, INF]],
    "later_windows": [[1, 140, 160]],
    "latest_departure": 120,
    "end": 3,
    "optional": [False, True, True, False],
    "prizes": [0, 25, 0, 0],
    "initial_load": 2,
    "service": [0, 5, 0, 2],
    "profits": [90, 40],
    "weights": [4, 2],
    "item_cities": [1, 2],
    "capacity": 8,
    "min_speed": 1,
    "max_speed": 5,
    "rent": 2,
}
ADDITIONS = ["later_windows", "latest_departure", "end", "optional", "prizes", "initial_load"]


def test_the_additions_are_arguments_and_attributes_and_mean_what_the_file_does() -> None:
    instance = skerry.Instance(**ROUND)
    stored = skerry.Instance.read(Path(__file__).parents[2] / "tests" / "stored" / "round.ttp")
    for key, value in ROUND.items():
        assert np.array_equal(getattr(instance, key), value) and np.array_equal(getattr(stored, key), value)
    arguments = inspect.signature(skerry.Instance).parameters
    assert skerry.Instance(**{name: getattr(instance, name) for name in arguments}) == instance
    assert pickle.loads(pickle.dumps(instance)) == instance == instance.replace(optional=[2, 1])

    trip = instance.evaluate([0, 1, 3], [0])
    assert (trip.departure, trip.travel_time, trip.profit, trip.weight) == (102.5, 39.5, 115, 6)
    assert trip.timetable["city"].tolist() == [0, 1, 3]


def test_replace_changes_or_takes_away_each_addition() -> None:
    instance = skerry.Instance(**ROUND)
    plain = skerry.Instance(**{key: value for key, value in ROUND.items() if key not in ADDITIONS})
    assert instance.replace(**dict.fromkeys(ADDITIONS)) == plain
    assert plain.replace(**{key: ROUND[key] for key in ADDITIONS}) == instance
    assert (plain.end, plain.latest_departure, plain.later_windows.shape) == (0, None, (0, 3))
    assert plain.replace(prizes=[0, 0, 5, 0]).optional.tolist() == [False, False, True, False]
    assert instance.replace(end="anywhere").end == "anywhere"
    assert instance.replace(windows=None).later_windows.size == 0


@pytest.mark.parametrize(
    ("tour", "items", "message"),
    [
        ([0, 3, 1], [], "tour: it does not end at city 3"),
        ([1, 0, 3], [], "tour: it does not start at city 0"),
        ([0, 3], [1], "items: item 1 is picked, but the tour skips its city, 2"),
    ],
)
def test_a_tour_with_an_end_is_not_turned(tour: list[int], items: list[int], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        skerry.Instance(**ROUND).evaluate(tour, items)


def test_the_papers_algorithm_names_what_it_cannot_model() -> None:
    with pytest.raises(RuntimeError, match="dsea1: it cannot model optional stops"):
        skerry.solve(skerry.Instance(**ROUND), algorithm="dsea1", evaluations=10)


def test_coordinates_beside_a_matrix_draw_the_map() -> None:
    points, roads = [[0, 0], [3, 0], [3, 4]], [[0, 7, 7], [7, 0, 7], [7, 7, 0]]
    instance = skerry.Instance(points, distances=roads)
    assert (instance.distance(0, 1), instance.edge_weight_type) == (7, "EXPLICIT")
    assert np.array_equal(np.asarray(instance.replace(rent=2).coordinates), points)
    with_map, without = (
        skerry.solve(it, evaluations=2000, islands=1, seed=1).report
        for it in (instance, skerry.Instance(distances=roads))
    )
    assert with_map.count("<svg") > without.count("<svg")
    with pytest.raises(ValueError, match="coordinates: expected one for each of the 3"):
        skerry.Instance(points[:2], distances=roads)


def test_many_solutions_are_worth_what_each_is_alone(sample: skerry.Instance) -> None:
    random = np.random.default_rng(1)
    tours = random.permuted(np.tile(np.arange(30), (40, 1)), axis=1)
    masks = random.random((40, sample.num_items)) < np.linspace(0, 1, 40)[:, None]
    table = pd.DataFrame(sample.evaluate_many(np.asfortranarray(tours), masks))
    assert 0 < table["fits"].sum() < 40 and not (table["feasible"] & ~table["fits"]).any()
    assert table["weight"].tolist() == pytest.approx(masks @ sample.weights)
    for at in np.flatnonzero(table["fits"]):
        alone = sample.evaluate(tours[at], masks[at])
        assert all(table[key][at] == getattr(alone, key) for key in table.columns if key != "fits")

    numbers = [np.flatnonzero(mask).tolist() for mask in masks]
    assert pd.DataFrame(sample.evaluate_many(tours.tolist(), numbers)).equals(table)
    assert sample.evaluate_many(tours[3], masks)["objective"][3] == table["objective"][3]
    assert sample.evaluate_many(tours, masks[3])["objective"][3] == table["objective"][3]
    assert sample.evaluate_many(tours)["profit"].tolist() == [0] * 40
    assert sample.evaluate_many(tours[:0])["objective"].shape == (0,)


def test_many_tours_may_differ_in_length_and_a_bad_one_is_named() -> None:
    instance = skerry.Instance(**ROUND)
    assert instance.evaluate_many([[0, 3], [0, 1, 3]], [[], [0]])["departure"].tolist() == [100, 102.5]
    with pytest.raises(ValueError, match="solution 1: tour: city 3 is never visited"):
        instance.evaluate_many([[0, 3], [0, 1]])
    with pytest.raises(ValueError, match=r"tours\[1\]\[1\]: -3 is not a valid index"):
        instance.evaluate_many(np.array([[0, 3], [0, -3]]))
    with pytest.raises(ValueError, match="one for each of the 2 tours, not 3"):
        instance.evaluate_many([[0, 3], [0, 3]], [[], [], []])
    with pytest.raises(ValueError, match=r"items\[0\]: booleans must have the shape \(2,\)"):
        instance.evaluate_many([0, 3], np.zeros((2, 3), dtype=bool))
