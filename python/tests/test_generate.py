"""`generate_instance` and `generate_windows`."""

import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import skerry


def test_both_equal_the_commands(
    command: Callable[..., subprocess.CompletedProcess[str]], tmp_path: Path
) -> None:
    base_file, file = tmp_path / "base.ttp", tmp_path / "windows.ttp"
    options = ["--items-per-city=2", "--knapsack=uncorr", "--capacity-class=4", "--seed=5"]
    command("generate", "instance", "--cities=12", *options, "--output", base_file).check_returncode()
    base = skerry.generate_instance(12, items_per_city=2, knapsack="uncorr", capacity_class=4, seed=5)
    assert base == skerry.Instance.read(base_file)
    options = ["--tightness=-100", "--tour=nearest", "--seed=6"]
    command("generate", "windows", base_file, *options, "--output", file).check_returncode()
    assert skerry.generate_windows(base, tightness=-100, tour="nearest", seed=6) == skerry.Instance.read(file)


def test_cities_and_a_tour_may_be_given() -> None:
    cities = skerry.Instance([[0, 0], [3, 0], [3, 4], [0, 4]])
    base = skerry.generate_instance(cities, seed=1)
    assert np.array_equal(base.coordinates, cities.coordinates) and base.num_items == 3  # type: ignore[arg-type]
    for tour in ([0, 2, 1, 3], base.evaluate([0, 2, 1, 3])):
        trip = skerry.generate_windows(base, tightness=0, tour=tour, seed=1)
        assert trip.windows[1:, 0].tolist() == [9, 5, 14]


def test_warnings_name_the_argument(sample: skerry.Instance) -> None:
    with pytest.warns(skerry.SkerryWarning, match="^base: its windows are replaced") as caught:
        skerry.generate_windows(sample, width=5, tour="random", seed=1)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "exactly one"),
        ({"width": 1, "tightness": 1}, "exactly one"),
        ({"width": -1}, "^`width` must be a number from 0"),
        ({"tightness": float("nan")}, "^`tightness` must be a number"),
        ({"width": 1, "literal": True}, "^literal"),
        ({"width": 1, "tour": "shortst"}, "^tour: must be shortest"),
        ({"width": 1, "tour": [0, 1]}, "^tour: city 2 is never visited"),
    ],
)
def test_bad_windows_are_refused(sample: skerry.Instance, arguments: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        skerry.generate_windows(sample, seed=1, **arguments)


def test_bad_instances_are_refused() -> None:
    with pytest.raises(ValueError, match="^cities: must be a whole number"):
        skerry.generate_instance(0, seed=1)
    with pytest.raises(ValueError, match="^`knapsack` .*uncorr-similar-weights.*heavy"):
        skerry.generate_instance(5, knapsack="heavy", seed=1)
