"""DataFrames, read as `skerry import` reads sheets."""

import datetime
import io
import pickle
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
import pytest

import skerry

STOPS = """name,lat,lon,opens,closes,service,opens2,closes2,optional,prize,address
Yard,52.0,5.0,08:00,16:00,0,,,no,,1 Quay
"Mill, north",52.1,5.0,09:00,12:00,10,13:30,15:00,yes,20,2 Lane
Café,52.1,5.1,,,5,,,yes,,
Store,52.0,5.1,,,15,,,no,,4 Road
"""
ITEMS = 'item,stop,profit,weight (kg)\nflour,"Mill, north",50,30\ncake,Café,12.5,1.25\n'
MINUTES = """,Yard,"Mill, north",Café,Store
Yard,0,20,30,10
"Mill, north",21,0,10,30
Café,30,10,0,20
Store,10,30,20,0
"""
FLAGS: dict[str, Any] = {"capacity": 40, "rent": 6, "end": "Store", "leave_by": "10:00", "load": 5}


def frame(text: str) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(text))


def read(**changes: Any) -> skerry.Instance:
    sheets: dict[str, Any] = {"stops": frame(STOPS), "items": frame(ITEMS), "durations": frame(MINUTES)}
    return skerry.Instance.from_sheets(**(sheets | FLAGS | changes))


def test_frames_and_files_give_the_commands_instance(command: Callable[..., object], tmp_path: Path) -> None:
    paths = {name: tmp_path / f"{name}.csv" for name in ("stops", "items", "durations")}
    for path, text in zip(paths.values(), (STOPS, ITEMS, MINUTES)):
        path.write_text(text, encoding="utf-8")
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in (paths | FLAGS).items() if key != "stops"]
    command("import", paths["stops"], *flags, "--output", tmp_path / "round.ttp")
    imported = skerry.Instance.read(tmp_path / "round.ttp")
    assert read() == read(**paths) == imported == pickle.loads(pickle.dumps(read()))
    assert (imported.end, imported.latest_departure, imported.initial_load) == (3, 600, 5)
    assert imported.later_windows.tolist() == [[1, 810, 900]] and imported.coordinates is not None
    assert imported.replace(rent=1).replace(rent=imported.rent) == imported


def test_the_timetable_has_names_notes_and_times_of_day() -> None:
    instance = read()
    assert (instance.city_names, instance.item_names) == (frame(STOPS)["name"].tolist(), ["flour", "cake"])
    trip = instance.evaluate([0, 1, 3], [0])
    table, sheet = pd.DataFrame(trip.timetable), pd.DataFrame(trip.timetable_sheet)
    assert table["stop"].tolist() == sheet["stop"].tolist() == ["Yard", "Mill, north", "Store"]
    assert table["picked_names"].tolist() == [[], ["flour"], []]
    assert table["address"].tolist() == ["1 Quay", "2 Lane", "4 Road"]
    assert (trip.departure, sheet["start"].tolist()) == (520, ["08:40:00", "09:00:00", "09:40:00"])


def test_columns_may_have_the_types_of_pandas() -> None:
    stops = frame(STOPS)
    typed = stops.assign(
        opens=pd.to_datetime(stops["opens"], format="%H:%M").dt.time,
        closes=pd.to_timedelta(stops["closes"] + ":00"),
        service=pd.to_timedelta(stops["service"], unit="min"),
        optional=stops["optional"] == "yes",
    )
    by_name = stops.set_index("name")
    forms = [typed, stops.convert_dtypes(), by_name, by_name.rename_axis(None), stops.to_dict("list")]
    for form in [*forms, stops.set_axis([7, 3, 9, 1]), stops.set_index("name", drop=False)]:
        assert read(stops=form) == read()
    assert read(leave_by=datetime.time(10)) == read()


def test_travel_times_may_be_labelled_bare_or_in_pairs() -> None:
    square = frame(MINUTES).set_index("Unnamed: 0").rename_axis(None)
    pairs = square.rename_axis("from").reset_index().melt("from", var_name="to", value_name="duration")
    forms = [square, square.iloc[::-1], square.to_numpy(), pd.DataFrame(square.to_numpy())]
    for form in [
        *forms,
        pairs,
        pairs.set_index(["from", "to"]),
        pairs.pivot(index="from", columns="to")["duration"],
    ]:
        assert read(durations=form) == read()


def test_a_matrix_without_labels_is_refused_for_stops_that_were_reordered() -> None:
    bare = frame(MINUTES).iloc[:, 1:].to_numpy()
    stops = frame(STOPS).iloc[[0, 2, 1, 3]]
    for sorted_stops in (stops, dict(stops.items())):
        for matrix in (bare, pd.DataFrame(bare)):
            with pytest.raises(ValueError, match="^durations: it has no labels.*reordered"):
                read(stops=sorted_stops, durations=matrix)
    assert read(stops=stops, durations=pd.DataFrame(bare).loc[stops.index, stops.index]) == read(stops=stops)
    with pytest.raises(ValueError, match="^stops: the columns have different indices"):
        read(stops=dict(frame(STOPS).items()) | {"lat": stops["lat"]})


def test_times_in_several_zones_are_refused() -> None:
    zones = ["Europe/Amsterdam", "Europe/London", "UTC", "UTC"]
    closes = [pd.Timestamp("2026-03-02 16:00", tz=zone) for zone in zones]
    with pytest.raises(ValueError, match="zone"):
        read(stops=frame(STOPS)[["name", "lat", "lon"]].assign(closes=closes), leave_by=None)


def test_the_settings_of_the_import_are_arguments() -> None:
    renamed = frame(STOPS).rename(columns={"closes": "Gate_Shut"})
    with pytest.raises(ValueError, match=r'`columns=\{"Gate_Shut": '):
        read(stops=renamed)
    assert read(stops=renamed, columns={"Gate_Shut": "closes"}) == read()
    assert read(stops=frame(STOPS).iloc[[1, 0, 2, 3]], home="Yard") == read()
    assert read(finish_by_close=True).windows[1, 1] == read().windows[1, 1] - 10
    slower, plain = (read(margin=margin).evaluate([0, 3]).travel_time for margin in (0.1, None))
    assert slower == pytest.approx(plain + 1)
    assert read(items=frame(ITEMS).assign(profit=[900, 1.375])).profits.tolist() == [900, 1.375]


def test_a_solution_gives_a_workbook_a_map_and_what_was_left(tmp_path: Path) -> None:
    trip = read().evaluate([0, 1, 3], [0])
    trip.write_timetable(tmp_path / "day.xlsx")
    assert zipfile.is_zipfile(tmp_path / "day.xlsx")
    with pytest.raises(ValueError, match="day.ods"):
        trip.write_timetable(tmp_path / "day.ods")
    left = pd.DataFrame(trip.left_behind)[["stop", "skipped", "item_names", "value"]]
    assert left.to_numpy().tolist() == [["Café", True, ["cake"], 12.5]]
    shapes = [feature["geometry"] for feature in trip.geojson["features"]]
    assert {"type": "Point", "coordinates": [5.0, 52.1]} in shapes


def test_the_rest_of_a_day_is_planned_from_a_stop() -> None:
    rest = read(from_stop="Mill, north", leave_at="12:10", leave_by=None, load=35, done=["Café"])
    assert (rest.city_names, rest.windows[0, 0], rest.initial_load) == (["Mill, north", "Store"], 730, 35)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stops": frame(STOPS.replace("09:00", "soon"))}, "stops: row 3, column `opens`: `soon`"),
        ({"items": frame(ITEMS.replace("Café", "Pub"))}, "items: row 3, column `stop`: `Pub`"),
        ({"stops": pd.DataFrame()}, "stops: "),
        ({"stops": {"name": ["Yard"], "x": [1, 2]}}, "stops: the columns must have the same length"),
        ({"durations": [[0, 1]]}, "durations: must have the shape"),
        ({"end": "Pub"}, "`end`"),
        ({"leave_by": "07:00"}, "`leave_by`"),
        ({"capacity": float("nan")}, "`capacity` must be a finite number"),
        ({"speed": (20, 30)}, "`speed` when full is above"),
        ({"speed": (3, 2, 1)}, "speed: must be one number"),
        ({"duration_unit": "kg"}, "`duration_unit` must be s, min or h"),
    ],
)
def test_a_fault_is_named_in_pythons_terms(changes: dict[str, Any], message: str) -> None:
    with pytest.raises(ValueError, match=message):
        read(**changes)


def test_what_is_no_table_is_refused_and_a_doubt_is_a_warning(tmp_path: Path) -> None:
    with pytest.raises(TypeError, match="stops: must be a DataFrame"):
        read(stops=None)
    with pytest.raises(FileNotFoundError, match="none.csv"):
        read(items=tmp_path / "none.csv")
    with pytest.warns(skerry.SkerryWarning, match="speed has no effect"):
        read(speed=30)
