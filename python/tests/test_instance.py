import copy
import inspect
import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import skerry

INF, NAN = float("inf"), float("nan")
TRIANGLE: dict[str, Any] = {
    "coordinates": [[0, 0], [3, 0], [3, 4]],
    "windows": [[10, 34], [15, 19], [0, 22]],
    "service": [0, 1, 0],
    "profits": [100, 7],
    "weights": [10, 1],
    "item_cities": [1, 2],
    "capacity": 10,
    "min_speed": 0.5,
    "max_speed": 1,
    "rent": 2,
}


def triangle(**changes: Any) -> skerry.Instance:
    return skerry.Instance(**(TRIANGLE | changes))


def test_a_trip_waits_serves_slows_down_and_is_late() -> None:
    # Leave at 10, arrive at 13, wait until 15 and serve until 16. At half speed 4 more make 24,
    # late by 2, and 5 more make 34: 24 units of time at a rent of 2.
    trip = triangle().evaluate([0, 1, 2], [0])
    assert (trip.objective, trip.violation, trip.feasible) == (100 - 48, 2, False)
    assert (trip.profit, trip.weight, trip.travel_time) == (100, 10, 24)
    table = pd.DataFrame(trip.timetable)
    assert list(table)[:8] == ["stop", "arrival", "start", "departure", "wait", "late", "picked", "load"]
    assert table["stop"].tolist() == table["city"].tolist() == [0, 1, 2, 0]
    assert table["arrival"].tolist() == [10, 13, 24, 34]
    assert table.iloc[1].tolist() == [1, 13, 15, 16, 2, 0, [0], 10, 1]
    assert table["late"].tolist() == [0, 0, 2, 0]


def test_coordinates_are_not_rounded_and_a_matrix_goes_from_row_to_column() -> None:
    assert skerry.Instance([[0, 0], [1, 1]]).distance(0, 1) == 2**0.5
    matrix = skerry.Instance(distances=np.asfortranarray([[0, 1, INF], [9, 0, 2], [3, 9, 0]]))
    assert [matrix.distance(0, 1), matrix.distance(1, 0), matrix.distance(0, 2)] == [1, 9, INF]
    assert matrix.coordinates is None
    assert matrix.evaluate([0, 1, 2]).travel_time == 6
    assert not matrix.evaluate([0, 2, 1]).feasible


@pytest.mark.parametrize("kind", ["float32", ">f8", "uint8", "object"])
def test_any_number_type_and_memory_layout_gives_the_same_instance(kind: str) -> None:
    lists = {key: value for key, value in TRIANGLE.items() if isinstance(value, list)}
    strided = {key: np.array(value[::-1], dtype=kind, order="F")[::-1] for key, value in lists.items()}
    assert triangle(**strided) == triangle()


def test_arrays_come_from_pandas_and_come_back_read_only() -> None:
    instance = triangle(coordinates=pd.DataFrame(TRIANGLE["coordinates"]), profits=pd.Series([100, 7]))
    for key, value in TRIANGLE.items():
        assert np.array_equal(getattr(instance, key), value), key
    with pytest.raises(ValueError, match="read-only"):
        instance.profits[0] = 1
    with pytest.raises(AttributeError, match="never changes"):
        instance.rent = 1


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("coordinates", [0, 0, 3, 0, 3, 4]),
        ("coordinates", [[0, 0, 0], [3, 0, 0]]),
        ("coordinates", [[0, 0], [3], [3, 4]]),
        ("coordinates", [[0, 0], [3, NAN], [3, 4]]),
        ("coordinates", [[0, 0], [3, INF], [3, 4]]),
        ("coordinates", [[0, 0], [3, 1j], [3, 4]]),
        ("coordinates", np.empty((0, 2))),
        ("coordinates", "a.ttp"),
        ("coordinates", None),
        ("coordinates", [np.ma.array([0, 0]), np.ma.array([3, 0], mask=[True, False]), np.ma.array([3, 4])]),
        ("edge_weight_type", "CEIL"),
        ("edge_weight_type", "EXPLICIT"),
        ("edge_weight_type", "EUC_3D"),
        ("distances", np.ones((3, 2))),
        ("windows", [[0, 1], [0, 1]]),
        ("windows", np.empty((0, 2))),
        ("windows", [[0, 9], [NAN, 1], [0, 1]]),
        ("service", [0, -1, 0]),
        ("service", 5),
        ("profits", [1, None]),
        ("profits", np.ma.array([1, 2], mask=[False, True])),
        ("weights", [1]),
        ("weights", [1, -1]),
        ("weights", [1, 10**400]),
        ("item_cities", [1, 3]),
        ("item_cities", [1, -1]),
        ("item_cities", [1, 1.5]),
        ("item_cities", [1, 2**32 + 1]),
        ("capacity", NAN),
        ("capacity", "ten"),
        ("min_speed", 2),
        ("rent", -1),
        ("optional", [0]),
        ("optional", [3]),
        ("optional", [0, 1, 1]),
        ("optional", [False, True]),
        ("prizes", [0, -1, 0]),
        ("prizes", [0, 1]),
        ("end", 3),
        ("end", 1.5),
        ("end", "depot"),
        ("latest_departure", 9),
        ("latest_departure", "noon"),
        ("later_windows", [1, 30, 40]),
        ("later_windows", [[1.5, 30, 40]]),
        ("later_windows", [[1, 18, 40]]),
        ("initial_load", 11),
    ],
)
def test_a_bad_argument_is_named(name: str, value: Any) -> None:
    with pytest.raises(ValueError, match=name):
        triangle(**{name: value})


@pytest.mark.parametrize("matrix", [np.ones((1, 4)), np.ones((0, 0)), [[0, NAN], [1, 0]], [[0, -1], [1, 0]]])
def test_a_bad_matrix_is_named(matrix: Any) -> None:
    with pytest.raises(ValueError, match="distances"):
        skerry.Instance(distances=matrix)


@pytest.mark.parametrize(
    ("tour", "items", "message"),
    [
        ([], [], "tour: city 0 is never visited"),
        ([0, 1], [], "tour: city 2 is never visited"),
        ([0, 1, 1], [], "tour: city 1 is visited twice"),
        ([1, 2, 3], [], "tour: city 3 does not exist"),
        ([0, 1, 2], [2], "items: item 2 does not exist"),
        ([0, 1, 2], [1, 1], "items: item 1 is picked twice"),
        ([0, 1, 2], [True], "items: booleans must have the shape"),
        ([0, 1, 2], np.ma.array([True, False], mask=[True, False]), "items: some values are masked"),
        ([0, 1, 2], np.ma.array([0], mask=[True]), "items: some values are masked"),
        (np.ma.array([0, 1, 2], mask=[False, True, False]), [], "tour: some values are masked"),
        ([0, 1, 2], [0, 1], "items: the knapsack is overfull"),
    ],
)
def test_what_is_no_solution_is_refused_in_numbers_from_0(tour: Any, items: Any, message: str) -> None:
    with pytest.raises(ValueError, match=message):
        triangle().evaluate(tour, items)


def test_a_tour_may_start_anywhere_and_items_may_be_a_mask() -> None:
    trip = triangle().evaluate([2, 0, 1, 2], [False, True])
    assert (trip.tour.tolist(), trip.items.tolist()) == ([0, 1, 2], [1])
    for mask in (pd.Series([False, True], dtype=object), np.ma.array([False, True])):
        assert triangle().evaluate([0, 1, 2], mask).items.tolist() == [1]


def rebuilt(instance: skerry.Instance) -> skerry.Instance:
    arguments = inspect.signature(skerry.Instance).parameters
    return skerry.Instance(**{name: getattr(instance, name) for name in arguments})


@pytest.mark.parametrize(
    ("kind", "point", "distance"),
    [("CEIL_2D", [1, 2], 3), ("EUC_2D", [1, 2], 2), ("MAN_2D", [1, 3], 4), ("EUC_3D", [2, 3, 6.1], 7)],
)
def test_the_kind_of_distance_is_an_argument_and_an_attribute(
    kind: str, point: list[float], distance: float
) -> None:
    instance = skerry.Instance([[0.0] * len(point), point], edge_weight_type=kind)
    assert (instance.edge_weight_type, instance.distance(0, 1), instance.distances) == (kind, distance, None)
    assert rebuilt(instance) == instance.replace() == instance


def test_a_matrix_is_an_attribute() -> None:
    rows: list[list[float]] = [[0, 1, INF], [9, 0, 2], [3, 9, 0]]
    matrix = skerry.Instance(distances=rows)
    assert matrix.edge_weight_type == "EXPLICIT" and np.array_equal(np.asarray(matrix.distances), rows)
    assert rebuilt(matrix) == matrix == skerry.Instance([[0, 0]]).replace(distances=rows, coordinates=None)
    with pytest.raises(ValueError, match="edge_weight_type: GEO needs coordinates"):
        matrix.replace(edge_weight_type="GEO")


def test_replace_changes_what_it_is_given_and_nothing_else(sample: skerry.Instance) -> None:
    before, after = (it.evaluate(range(30), [0]) for it in (sample, sample.replace(rent=sample.rent + 1)))
    assert after.travel_time == before.travel_time == rebuilt(sample).evaluate(range(30), [0]).travel_time
    assert after.objective == pytest.approx(before.objective - before.travel_time)
    assert after.instance.replace(rent=sample.rent) == sample
    assert sample.replace(coordinates=np.asarray(sample.coordinates) + 1).edge_weight_type == "CEIL_2D"
    assert (
        sample.replace(edge_weight_type="EXACT_2D").evaluate(range(30), [0]).travel_time < before.travel_time
    )
    assert triangle().replace(windows=None, service=None) == triangle(windows=None, service=None)
    assert triangle().replace(profits=None, weights=None, item_cities=None).num_items == 0
    with pytest.raises(ValueError, match="windows: expected one for each of the 4 cities"):
        triangle().replace(coordinates=np.ones((4, 2)))
    with pytest.raises(ValueError, match="rent"):
        sample.replace(rent=None)
    with pytest.raises(TypeError, match="rnet"):
        sample.replace(rnet=1)


def test_replace_keeps_names_and_units(
    sample_path: Path, command: Callable[..., object], tmp_path: Path
) -> None:
    command("import", sample_path.with_name("stops.csv"), "--output", tmp_path / "round.ttp")
    imported = skerry.Instance.read(tmp_path / "round.ttp")
    stops = imported.replace(rent=7).evaluate(range(imported.num_cities)).timetable["stop"]
    assert isinstance(stops[0], str) and imported.replace(rent=7).replace(rent=imported.rent) == imported


def test_instances_and_solutions_survive_files_and_pickling(tmp_path: Path) -> None:
    instance = triangle(coordinates=np.random.default_rng(1).random((3, 2)), name="Łódź")
    instance.write(tmp_path / "a.ttp")
    assert skerry.Instance.read(tmp_path / "a.ttp") == instance != triangle()
    assert pickle.loads(pickle.dumps(instance)) == copy.deepcopy(instance) == instance
    assert copy.copy(triangle(service=[0, 0, 0])) == triangle(service=[0, 0, 0]) == triangle(service=None)
    trip = instance.evaluate([0, 2, 1], [1])
    trip.write(tmp_path / "a.txt")
    assert (tmp_path / "a.txt").read_text() == "[1,3,2]\n[2]\n"
    assert instance.read_solution(tmp_path / "a.txt").objective == trip.objective


def test_file_errors_have_pythons_types(tmp_path: Path) -> None:
    with pytest.raises(FileNotFoundError, match="none.ttp"):
        skerry.Instance.read(tmp_path / "none.ttp")
    with pytest.raises(OSError, match="cannot be written"):
        triangle().write(tmp_path / "none" / "a.ttp")
    (tmp_path / "bad.ttp").write_text("DIMENSION: many\n")
    with pytest.raises(ValueError, match="bad.ttp: line 1"):
        skerry.Instance.read(tmp_path / "bad.ttp")
