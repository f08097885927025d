"""Tables as CSV text for the reader of `skerry import`.

pandas is never imported: a table is whatever has its attributes.
"""

from __future__ import annotations

import csv
import datetime
import io
import itertools
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any

from . import _arguments


def of_import(given: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `Instance.from_sheets`, as the extension module takes them."""
    checked: dict[str, Any] = {}
    for name, value in given.items():
        if name == "columns":
            checked[name] = [(_cell(heading), meaning) for heading, meaning in dict(value or {}).items()]
        elif name == "finish_by_close":
            checked[name] = bool(value)
        elif value is None and name != "stops":
            checked[name] = [] if name == "done" else None
        elif name in ("stops", "items", "matrix", "durations"):
            checked[name] = _source(name, value, given["stops"])
        elif name in ("capacity", "rent", "load", "margin"):
            checked[name] = _arguments.real(name, value)
        elif name == "speed":
            speeds = [_arguments.real(name, speed) for speed in _one_or_many(value)]
            if len(speeds) not in (1, 2):
                raise ValueError("speed: must be one number, or the speeds when empty and when full")
            checked[name] = [speeds[0], speeds[-1]]
        elif name == "done":
            checked[name] = [_cell(stop) for stop in _one_or_many(value)]
        else:
            checked[name] = _cell(value)
    return checked


def _one_or_many(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _source(name: str, table: Any, stops: Any) -> str | tuple[str]:
    if isinstance(table, (str, os.PathLike)):
        return (os.fspath(table),)
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_cell, row) for row in _rows(name, table, stops))
    return text.getvalue()


def _rows(name: str, table: Any, stops: Any) -> Iterable[Iterable[Any]]:
    """The rows of `table`, with its headings first if it has any."""
    is_travel = name in ("matrix", "durations")
    if isinstance(table, Mapping):
        columns = [_one_or_many(column) for column in table.values()]
        if len({len(column) for column in columns}) > 1:
            raise ValueError(f"{name}: the columns must have the same length")
        if any(not one.equals(other) for one, other in itertools.pairwise(_indices(table))):
            raise ValueError(f"{name}: the columns have different indices; make a DataFrame of them")
        return [table.keys(), *zip(*columns)]
    index = next(iter(_indices(stops)), None)
    if hasattr(table, "itertuples"):
        labels = list(table.index)
        is_square = is_travel and labels == list(table.columns)
        if is_square and index is not None and labels == list(index):
            return list(table.itertuples(index=False, name=None))
        if not (is_square and labels == list(range(len(labels)))):
            return _rows_of_frame(table, is_travel)
    elif not is_travel:
        kind = type(table).__name__
        raise TypeError(f"{name}: must be a DataFrame, a dictionary of columns or a path, not {kind}")
    # Nothing tells whether a matrix without labels was made before its stops were sorted, or after.
    is_numbered = index is not None and index.name is None and index.dtype.kind in "iu"
    if index is not None and is_numbered and not index.is_monotonic_increasing:
        raise ValueError(
            f"{name}: it has no labels, and the index of `stops` shows that they were reordered. If it has "
            f"their old order, pass `pd.DataFrame({name}).loc[stops.index, stops.index]`; if their new order, "
            "pass `stops.reset_index(drop=True)`"
        )
    if hasattr(table, "itertuples"):
        return list(table.itertuples(index=False, name=None))
    rows: list[list[float]] = _arguments.reals(name, table, "n", "n").reshape(len(table), -1).tolist()
    return rows


def _indices(table: Any) -> list[Any]:
    """The pandas index of a DataFrame, or those of a dictionary's columns."""
    parts = table.values() if isinstance(table, Mapping) else [table]
    return [part.index for part in parts if hasattr(part, "iloc")]


def _rows_of_frame(frame: Any, is_travel: bool) -> Iterable[Iterable[Any]]:
    """The index counts as columns if it has names, or labels the rows of a square table."""
    headings, labels = list(frame.columns), list(frame.index.names)
    rows = frame.itertuples(index=False, name=None)
    is_square = is_travel and frame.shape[0] == frame.shape[1]
    is_numbered = frame.index.dtype.kind in "iu"
    names_columns = is_square and set(map(_cell, frame.index)) == set(map(_cell, headings))
    is_in_columns = all(label in headings for label in labels)
    if is_in_columns or (is_numbered and labels == [None] and not names_columns):
        return [headings, *rows]
    if labels == [None] and not is_travel:
        # Labels without a heading name the rows, unless a column does.
        if any(_cell(heading).casefold() in ("name", "item") for heading in headings):
            return [headings, *rows]
        labels = ["name"]
    keys = frame.index if len(labels) > 1 else ((key,) for key in frame.index)
    return [labels + headings, *(key + row for key, row in zip(keys, rows))]


def _cell(value: Any) -> str:
    """`value` as a spreadsheet would show it. What is missing is empty."""
    kind = type(value).__name__
    if isinstance(value, str):
        return value
    if value is None or kind in ("NAType", "NaTType", "MaskedConstant"):
        return ""
    if kind in ("bool", "bool_"):
        return "yes" if value else "no"
    if kind in ("datetime64", "timedelta64"):
        return _cell(value.astype(f"{kind}[us]").item())
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, numbers.Real):
        # pandas turns a column of whole numbers into floats if it has a gap.
        text = repr(float(value)).removesuffix(".0")
        # The reader could take the point of 1.375 for a mark of thousands, but not that of 1.3750.
        return "" if text == "nan" else text + "0" * (text[-4:-3] == ".")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        sign = "-" if value < datetime.timedelta(0) else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds")
    if isinstance(value, datetime.time):
        return value.isoformat("seconds")
    return str(value)
