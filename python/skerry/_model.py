"""Instances and their solutions."""

from __future__ import annotations

import csv
import io
import json
import os
import warnings
from collections.abc import Iterable, Mapping, Sized
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _arguments, _core, _sheets

if TYPE_CHECKING:
    import datetime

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
        distances: An n × n matrix from row to column. `inf` is a missing arc. Beside it, `coordinates`
            only draw the report's map.
        windows: n × 2, the earliest and latest start of service; the latest may be `inf`.
            Row 0 is the departure time and the return deadline.
        later_windows: k × 3, a city with the earliest and latest start of a further window. It follows
            the city's row in `windows`, without an overlap.
        latest_departure: The thief leaves between the departure time and this, whenever is best.
        end: The city at which the trip ends, or "anywhere". The default, 0, is the return home.
        optional: The cities that a tour may skip, as their numbers or a boolean for each city.
        prizes: n values that a visit earns, for optional cities only. Without `optional`, a prize above 0
            makes its city optional.
        initial_load: The weight that is carried from the start.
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
    end: int | Literal["anywhere"]
    latest_departure: float | None
    initial_load: float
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
        later_windows: ArrayLike | None = None,
        latest_departure: float | None = None,
        end: int | Literal["anywhere"] | None = None,
        optional: ArrayLike | None = None,
        prizes: ArrayLike | None = None,
        initial_load: float | None = None,
    ) -> None:
        given = {key: value for key, value in locals().items() if key != "self" and value is not None}
        self._wrap(_core.Instance.build(_arguments.of_instance(given, _count_cities(given, 0)), None))

    def replace(self, **changes: Any) -> Instance:
        """A copy with some of the arguments of `Instance` changed, as in `trip.replace(rent=2)`.

        All else stays, with the `edge_weight_type` and the units. The cities and the items keep their names
        while their number stays. None takes away `windows` with the later ones and the latest departure,
        `service`, the three arrays of the items, or any argument from `later_windows` on.

        Raises:
            TypeError: `Instance` has no such argument.
            ValueError: Its message begins with the name of the argument at fault.
        """
        given = {key: value for key, value in changes.items() if value is not None}
        places = given.get("coordinates", given.get("distances"))
        cities = _count_cities(given, self.num_cities)
        if "windows" in changes.keys() - given.keys():
            changes = {"later_windows": None, "latest_departure": None} | changes
        empty = {
            "windows": [(0, float("inf"))] * cities,
            "service": [0] * cities,
            "profits": (),
            "weights": (),
            "item_cities": (),
            "name": "",
            "later_windows": (),
            "latest_departure": None,
            "end": 0,
            "optional": (),
            "prizes": [0] * cities,
            "initial_load": 0,
        }
        for key in changes.keys() - given.keys():
            # One of these two may be None beside the other, as in `Instance`.
            if places is None or key not in ("coordinates", "distances"):
                if key not in empty:
                    raise ValueError(f"{key}: None does not take it away; give a value")
                given[key] = empty[key]
        return self._of(_core.Instance.build(_arguments.of_instance(given, cities), self._handle), [])

    @classmethod
    def _of(cls, core: _core.Instance, doubts: list[str]) -> Instance:
        """Issues `doubts` as warnings of whoever called the caller."""
        for doubt in doubts:
            warnings.warn(doubt, SkerryWarning, stacklevel=3)
        return cls.__new__(cls)._wrap(core)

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
        return cls._of(*_core.Instance.read(path))

    @classmethod
    def from_sheets(
        cls,
        stops: object,
        items: object = None,
        *,
        matrix: object = None,
        durations: object = None,
        distance_unit: str | None = None,
        duration_unit: str | None = None,
        capacity: float | None = None,
        speed: float | tuple[float, float] | None = None,
        rent: float | None = None,
        end: str | int | None = None,
        leave_at: str | float | datetime.time | None = None,
        leave_by: str | float | datetime.time | None = None,
        from_stop: str | int | None = None,
        load: float | None = None,
        done: str | Iterable[str | int] | None = None,
        columns: Mapping[str, str] | None = None,
        home: str | int | None = None,
        hidden_rows: Literal["include", "skip"] | None = None,
        margin: float | None = None,
        finish_by_close: bool = False,
    ) -> Instance:
        """Reads a round as `skerry import` does, with its names, units, times of day and map.

        Each sheet is a pandas DataFrame, a dictionary of columns, or the path of a CSV file or a workbook.
        The other arguments are the command's flags, and its notes come as `SkerryWarning`.

        Args:
            stops: Home first, with columns such as `name`, `lat`, `lon`, `opens`, `closes`, `service`,
                `optional` and `prize`. Other columns come along into the timetable.
            items: The columns `item`, `stop`, `profit` and `weight`.
            matrix, durations: Distances, and travel times of the empty vehicle. Each has a row and a column
                for every stop, or is a list of pairs. It may also be an n × n array in the stops' order,
                unless their index shows that they were reordered.
            distance_unit, duration_unit: For a table whose heading names none.
            capacity: The most weight that can be carried.
            speed: In km/h, or a pair of speeds when empty and when full.
            rent: What an hour costs; without times of day, a unit of time.
            end: The name of the stop at which the trip ends, or "anywhere".
            leave_at, leave_by: The earliest and the latest departure, such as "08:30".
            from_stop, load, done: For planning again: the stop to leave from, the weight on board, and the
                stops to leave out.
            columns: What a column is, by its heading, as in `{"Open_To": "closes", "Code": "ignore"}`.
            home: The name of home, if it is not the first row.
            hidden_rows: What to do with a workbook's hidden or filtered rows.
            margin: Every leg is planned longer by this share: 0.1 is 10%.
            finish_by_close: Service has to end before a window closes.

        Raises:
            OSError: A file cannot be read.
            TypeError: A sheet is no table.
            ValueError: The message names the sheet, the row and the cause. The headings are row 1.
        """
        given = {key: value for key, value in locals().items() if key != "cls"}
        return cls._of(*_core.Instance.from_sheets(_sheets.of_import(given)))

    def write(self, path: FilePath) -> None:
        """Writes an instance file, which `Instance.read` and the command line read back equal."""
        self._handle.write(path)

    def evaluate(self, tour: ArrayLike, items: ArrayLike = ()) -> Solution:
        """What a tour and packing of your own are worth. Lateness is no error, but a violation.

        Args:
            tour: The visited cities, each once. A round trip is turned to start at home.
            items: The numbers of the picked items, or a boolean for each item.

        Raises:
            ValueError: A city or item is unknown or there twice, a required city is missing, the tour has
                the wrong ends, or the items are not on it or do not fit.
        """
        return Solution(self, tour, items)

    def evaluate_many(
        self, tours: ArrayLike | Iterable[ArrayLike], items: ArrayLike | Iterable[ArrayLike] = ()
    ) -> dict[str, NDArray[Any]]:
        """What many solutions are worth, in one call that releases the GIL.

        Args:
            tours: A row for each solution, or one tour for all. Rows in a list may differ in length, but an
                array of integers is the fastest.
            items: A row of item numbers or of booleans for each solution, or one row for all. An array of
                booleans is the fastest.

        Returns:
            Columns for `pandas.DataFrame`: `objective`, `violation`, `feasible`, `fits`, `profit`, `weight`,
            `travel_time` and `departure`. A packing that is too heavy is no error here: it neither fits nor
            is feasible, and travels at the least speed.

        Raises:
            ValueError: As in `evaluate`, with the number of the solution at fault.
        """
        tour_rows = _arguments.rows("tours", tours)
        item_rows = _arguments.rows("items", items, self.num_items)
        count, packings = len(tour_rows[1]), len(item_rows[1])
        if packings != count and 1 not in (count, packings):
            raise ValueError(f"items: expected one row, or one for each of the {count} tours, not {packings}")
        return self._handle.evaluate_many(tour_rows, item_rows, packings if count == 1 else count)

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
        """A row for each city. Beside a matrix of distances they are its map, or None if it has none."""
        array = self._handle.array("coordinates")
        return None if array is None else _frozen(array).reshape(self.num_cities, -1)

    @property
    def distances(self) -> NDArray[np.float64] | None:
        """The n × n matrix with `inf` for a missing arc, or None if the coordinates give the distances."""
        array = self._handle.array("distances")
        return None if array is None else _frozen(array).reshape(self.num_cities, -1)

    @property
    def windows(self) -> NDArray[np.float64]:
        """n × 2, each city's first window. Row 0 is the departure time and the return deadline."""
        return self._array("windows").reshape(-1, 2)

    @property
    def later_windows(self) -> NDArray[np.float64]:
        """k × 3, the city and the bounds of each further window."""
        return self._array("later_windows").reshape(-1, 3)

    @property
    def optional(self) -> NDArray[np.bool_]:
        """Whether a tour may skip each city."""
        return _frozen(self._array("optional").astype(bool))

    @property
    def prizes(self) -> NDArray[np.float64]:
        """What a visit to each city earns."""
        return self._array("prizes")

    @property
    def city_names(self) -> list[str] | None:
        """The name of each city, or None if they have none."""
        return self._handle.city_names() or None

    @property
    def item_names(self) -> list[str] | None:
        """The name of each item, or None if they have none."""
        return self._handle.item_names() or None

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


def check_instance(name: str, value: object) -> None:
    if not isinstance(value, Instance):
        raise TypeError(f"{name}: must be a skerry.Instance, not {type(value).__name__}; see Instance.read")


def _count_cities(arguments: dict[str, Any], default: int) -> int:
    places = arguments.get("distances", arguments.get("coordinates"))
    is_scalar = getattr(places, "shape", None) == ()
    return len(places) if isinstance(places, Sized) and not is_scalar else default


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    """A write to a copy would be lost in silence."""
    array.flags.writeable = False
    return array


class Solution:
    """A tour and its packing, evaluated. `Instance.evaluate` makes one.

    Attributes:
        instance: What it solves.
        tour: The visited cities, from home.
        items: The picked items, in rising order.
        objective: The profit, less the rent for the travel time.
        violation: The summed lateness, and a penalty for each missing arc.
        feasible: Whether there is no violation.
        profit: That of the picked items, and the prizes of the visited cities.
        weight: That of the picked items, and the initial load.
        departure: When the trip starts. Up to a latest departure, it is the time with the least lateness,
            then the shortest trip, then the earliest.
        travel_time: From the departure until the trip ends, with waiting and service.
    """

    def __init__(self, instance: Instance, tour: ArrayLike, items: ArrayLike = ()) -> None:
        self.instance = instance
        given = _arguments.indices("tour", tour), _arguments.chosen("items", items, instance.num_items)
        lists, totals = instance._handle.evaluate(given)
        self.tour: NDArray[np.int64] = _frozen(lists[0])
        self.items: NDArray[np.int64] = _frozen(lists[1])
        self.objective: float = totals["objective"]
        self.violation: float = totals["violation"]
        self.feasible: bool = totals["feasible"]
        self.profit: float = totals["profit"]
        self.weight: float = totals["weight"]
        self.departure: float = totals["departure"]
        self.travel_time: float = totals["travel_time"]

    @property
    def timetable(self) -> dict[str, Any]:
        """Columns for `pandas.DataFrame`, with a row for each stop, and one for a return home.

        They are `stop` (its name, or else its number), `arrival`, `start`, `departure`, `wait`, `late`,
        `picked` (a list of item numbers), `load` and `city` (its number). Times of day are in minutes
        after midnight. Where items have names, `picked_names` follows, and then any further columns of
        the sheet of stops.
        """
        return self.instance._handle.timetable((self.tour, self.items))

    @property
    def timetable_sheet(self) -> dict[str, list[str]]:
        """The columns of `write_timetable` as text, for a reader: with names, and times such as 08:30:00."""
        text = self.instance._handle.timetable_csv((self.tour, self.items))
        return {heading: cells for heading, *cells in zip(*csv.reader(io.StringIO(text, newline="")))}

    @property
    def left_behind(self) -> dict[str, list[Any]]:
        """Columns for `pandas.DataFrame`, with a row for each skipped stop and each item left at a visited one.

        They are `stop` (its name, or else its number), `city`, `skipped`, `items` (a list of item numbers),
        `value`, `weight` and `reason`. Where items have names, `item_names` follows.
        """
        rows = self.instance._handle.left_behind((self.tour, self.items))
        headings = ("city", "skipped", "items", "value", "weight", "reason")
        table: dict[str, list[Any]] = {name: [row[at] for row in rows] for at, name in enumerate(headings)}
        stops, items = self.instance.city_names, self.instance.item_names
        if items:
            table["item_names"] = [[items[item] for item in row] for row in table["items"]]
        return {"stop": [stops[city] if stops else city for city in table["city"]]} | table

    @property
    def geojson(self) -> dict[str, Any]:
        """The route and its stops, as `--geojson` writes them. It needs latitudes and longitudes."""
        collection: dict[str, Any] = json.loads(self.instance._handle.geojson((self.tour, self.items)))
        return collection

    def write_geojson(self, path: FilePath) -> None:
        """Writes `geojson` to a file."""
        write_text(path, self.instance._handle.geojson((self.tour, self.items)))

    def write(self, path: FilePath) -> None:
        """Writes a solution file, for `Instance.read_solution`, `skerry verify` or `--start`."""
        self.instance._handle.write_solution((self.tour, self.items), path)

    def write_timetable(self, path: FilePath) -> None:
        """Writes the file of `--timetable`: a workbook if `path` ends in .xlsx, and otherwise CSV."""
        self.instance._handle.write_timetable((self.tour, self.items), path)

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else f"infeasible, violation {self.violation:.6g}"
        return f"<skerry.{type(self).__name__}: objective {self.objective:.10g}, {verdict}, {len(self.items)} items>"


def write_text(path: FilePath, text: str) -> None:
    with open(os.fspath(path), "w", encoding="utf-8", newline="") as file:
        file.write(text)
