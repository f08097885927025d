"""Instances and their solutions."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sized
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _arguments, _core

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray

FilePath: TypeAlias = str | os.PathLike[str]


class SkerryWarning(UserWarning):
    """Something legal but doubtful in an instance or a solve, which the command line would print."""


class Instance:
    """Cities, items, windows and a knapsack. An instance never changes, and can be pickled.

    Every array may be anything that `numpy.asarray` takes, and is copied.

    Args:
        coordinates: n × 2 points in the plane, or n × 3 for an `edge_weight_type` such as "EUC_3D".
        edge_weight_type: How they give distances, as in an instance file. The default, "EXACT_2D", does
            not round; the TTP benchmark has "CEIL_2D". For `distances` it is "EXPLICIT".
        distances: In place of coordinates, an n × n matrix from row to column. `inf` is a missing arc.
        windows: n × 2, the earliest and latest start of service; the latest may be `inf`.
            Row 0 is the departure time and the return deadline.
        service: n durations, spent at each city after any wait.
        profits, weights, item_cities: One entry for each item. Give all three or none.
        capacity: The most that the knapsack holds.
        min_speed, max_speed: The speed with a full and with an empty knapsack.
        rent: The cost of a unit of time.
        name: For files and reports.

    Raises:
        ValueError: Its message begins with the name of the argument at fault.
    """

    name: str
    edge_weight_type: str
    num_cities: int
    num_items: int
    capacity: float
    min_speed: float
    max_speed: float
    rent: float
    _handle: _core.Instance

    def __init__(
        self,
        coordinates: ArrayLike | None = None,
        *,
        edge_weight_type: str | None = None,
        distances: ArrayLike | None = None,
        windows: ArrayLike | None = None,
        service: ArrayLike | None = None,
        profits: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        item_cities: ArrayLike | None = None,
        capacity: float | None = None,
        min_speed: float | None = None,
        max_speed: float | None = None,
        rent: float | None = None,
        name: str | None = None,
    ) -> None:
        arguments = {
            "coordinates": coordinates,
            "edge_weight_type": edge_weight_type,
            "distances": distances,
            "windows": windows,
            "service": service,
            "profits": profits,
            "weights": weights,
            "item_cities": item_cities,
            "capacity": capacity,
            "min_speed": min_speed,
            "max_speed": max_speed,
            "rent": rent,
            "name": name,
        }
        given = {key: value for key, value in arguments.items() if value is not None}
        self._wrap(_core.Instance.build(_arguments.of_instance(given), None))

    def replace(self, **changes: Any) -> Instance:
        """A copy with some of the arguments of `Instance` changed, as in `trip.replace(rent=2)`.

        All else stays, with the `edge_weight_type` and the units. The cities and the items keep their names
        while their number stays. None takes away `windows`, `service`, or the three arrays of the items.

        Raises:
            TypeError: `Instance` has no such argument.
            ValueError: Its message begins with the name of the argument at fault.
        """
        given = {key: value for key, value in changes.items() if value is not None}
        places = given.get("coordinates", given.get("distances"))
        cities = len(places) if isinstance(places, Sized) else self.num_cities
        empty = {
            "windows": [(0, float("inf"))] * cities,
            "service": [0] * cities,
            "profits": (),
            "weights": (),
            "item_cities": (),
            "name": "",
        }
        for key in changes.keys() - given.keys():
            # One of these two may be None beside the other, as in `Instance`.
            if places is None or key not in ("coordinates", "distances"):
                if key not in empty:
                    raise ValueError(f"{key}: None does not take it away; give a value")
                given[key] = empty[key]
        core = _core.Instance.build(_arguments.of_instance(given), self._handle)
        return type(self).__new__(type(self))._wrap(core)

    def _wrap(self, core: _core.Instance) -> Instance:
        vars(self).update(core.scalars(), _handle=core)
        return self

    @classmethod
    def read(cls, path: FilePath) -> Instance:
        """Reads any instance file that the command line does, with a `SkerryWarning` for what is doubtful.

        Raises:
            OSError: The file cannot be read.
            ValueError: It is no instance. The message has the line and the cause.
        """
        core, doubts = _core.Instance.read(path)
        for doubt in doubts:
            warnings.warn(doubt, SkerryWarning, stacklevel=2)
        return cls.__new__(cls)._wrap(core)

    def write(self, path: FilePath) -> None:
        """Writes an instance file, which `Instance.read` and the command line read back equal."""
        self._handle.write(path)

    def evaluate(self, tour: ArrayLike, items: ArrayLike = ()) -> Solution:
        """What a tour and packing of your own are worth. Lateness is no error, but a violation.

        Args:
            tour: Every city once. It is turned to start at home.
            items: The numbers of the picked items, or a boolean for each item.

        Raises:
            ValueError: A city or item is unknown or there twice, a city is missing, or the items do not fit.
        """
        return Solution(self, tour, items)

    def read_solution(self, path: FilePath) -> Solution:
        """Reads and evaluates a solution file, a JSON result or a TSPLIB tour."""
        return Solution(self, *self._handle.read_solution(path))

    def distance(self, origin: int, destination: int) -> float:
        """The distance between two cities, rounded as `edge_weight_type` says; `inf` for a missing arc."""
        last = self.num_cities - 1
        origin = _arguments.whole("origin", origin, 0, last)
        return self._handle.distance(origin, _arguments.whole("destination", destination, 0, last))

    def _array(self, name: str) -> NDArray[np.float64]:
        array = self._handle.array(name)
        assert array is not None
        return _frozen(array)

    @property
    def coordinates(self) -> NDArray[np.float64] | None:
        """A row for each city, or None if the distances are a matrix."""
        array = self._handle.array("coordinates")
        return None if array is None else _frozen(array).reshape(self.num_cities, -1)

    @property
    def distances(self) -> NDArray[np.float64] | None:
        """The n × n matrix with `inf` for a missing arc, or None if the instance has coordinates."""
        array = self._handle.array("distances")
        return None if array is None else _frozen(array).reshape(self.num_cities, -1)

    @property
    def windows(self) -> NDArray[np.float64]:
        """n × 2. Row 0 is the departure time and the return deadline."""
        return self._array("windows").reshape(-1, 2)

    @property
    def service(self) -> NDArray[np.float64]:
        """The time spent at each city."""
        return self._array("service")

    @property
    def profits(self) -> NDArray[np.float64]:
        """What each item earns."""
        return self._array("profits")

    @property
    def weights(self) -> NDArray[np.float64]:
        """What each item weighs."""
        return self._array("weights")

    @property
    def item_cities(self) -> NDArray[np.int64]:
        """Where each item lies."""
        return _frozen(self._array("item_cities").astype("int64"))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"cannot set {name}: an instance never changes, so use `replace`")

    def __getstate__(self) -> str:
        return self._handle.to_text()

    def __setstate__(self, text: str) -> None:
        self._wrap(_core.Instance.parse(text))

    def __eq__(self, other: object) -> bool:
        return self._handle == other._handle if isinstance(other, Instance) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.name, self.num_cities, self.num_items))

    def __repr__(self) -> str:
        return f"<skerry.Instance {self.name!r}: {self.num_cities} cities, {self.num_items} items>"


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    """A write to a copy would be lost in silence."""
    array.flags.writeable = False
    return array


class Solution:
    """A tour and its packing, evaluated. `Instance.evaluate` makes one.

    Attributes:
        instance: What it solves.
        tour: Every city once, from home.
        items: The picked items, in rising order.
        objective: The profit, less the rent for the travel time.
        violation: The summed lateness, and a penalty for each missing arc.
        feasible: Whether there is no violation.
        profit, weight: Those of the picked items.
        travel_time: From the departure until home, with waiting and service.
    """

    def __init__(self, instance: Instance, tour: ArrayLike, items: ArrayLike = ()) -> None:
        self.instance = instance
        self.tour: NDArray[np.int64] = _frozen(_arguments.tour(tour))
        self.items: NDArray[np.int64] = _frozen(_arguments.items(items, instance.num_items))
        totals = instance._handle.evaluate((self.tour, self.items))
        self.objective, self.violation, self.feasible, self.profit, self.weight, self.travel_time = totals

    @property
    def timetable(self) -> dict[str, Any]:
        """Columns for `pandas.DataFrame`, with a row for each stop and home first and last.

        They are `stop` (its name, or else its number), `arrival`, `start`, `departure`, `wait`, `late`,
        `picked` (a list of item numbers), `load` and `city` (its number). Times of day are in minutes
        after midnight.
        """
        return self.instance._handle.timetable((self.tour, self.items))

    def write(self, path: FilePath) -> None:
        """Writes a solution file, for `Instance.read_solution`, `skerry verify` or `--start`."""
        self.instance._handle.write_solution((self.tour, self.items), path)

    def write_timetable(self, path: FilePath) -> None:
        """Writes the CSV file of `--timetable`, with the instance's names and kind of times."""
        write_text(path, self.instance._handle.timetable_csv((self.tour, self.items)))

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else f"infeasible, violation {self.violation:.6g}"
        return f"<skerry.{type(self).__name__}: objective {self.objective:.10g}, {verdict}, {len(self.items)} items>"


def write_text(path: FilePath, text: str) -> None:
    with open(os.fspath(path), "w", encoding="utf-8", newline="") as file:
        file.write(text)
