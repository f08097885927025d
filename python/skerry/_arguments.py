"""Checks of the types and shapes of arguments. The library checks their values.

NumPy is imported on first use, so that the `skerry` command starts without it.
"""

from __future__ import annotations

import numbers
from collections.abc import Sized
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import ArrayLike, NDArray


def _unmasked(name: str, value: ArrayLike) -> NDArray[Any]:
    """`value` as an array. `numpy.asarray` alone would use the values that a mask hides."""
    import numpy as np

    try:
        array = np.asarray(value)
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name}: must be an array of numbers ({error})") from None
    rows = value if isinstance(value, (list, tuple)) and array.ndim > 1 else [value]
    if any(isinstance(row, np.ma.MaskedArray) and np.ma.is_masked(row) for row in rows):
        raise ValueError(f"{name}: some values are masked; use `.filled(…)` to say what they stand for")
    return array


def reals(name: str, value: ArrayLike, *shape: int | str) -> NDArray[np.float64]:
    """`value` as a flat array. A letter in `shape` stands for any length, the same each time."""
    import numpy as np

    array = _unmasked(name, value)
    try:
        if array.dtype.kind not in "iufO":
            raise TypeError(f"these are {array.dtype}")
        array = np.require(array, np.float64, ["C", "A"])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(f"{name}: must be an array of numbers ({error})") from None
    lengths = dict(zip(shape, array.shape))
    if array.shape != tuple(lengths.get(axis) if isinstance(axis, str) else axis for axis in shape):
        wanted = ", ".join(map(str, shape)) + "," * (len(shape) == 1)
        raise ValueError(f"{name}: must have the shape ({wanted}), not {array.shape}")
    return array.reshape(-1)


def indices(name: str, value: ArrayLike) -> NDArray[np.int64]:
    """`value` as a new array of whole numbers from 0."""
    import numpy as np

    array = reals(name, value, "n")
    wrong = np.flatnonzero(~((array >= 0) & (array < 2**32) & (array == np.floor(array))))
    if wrong.size:
        raise ValueError(f"{name}[{wrong[0]}]: {array[wrong[0]]:g} is not a valid index")
    return array.astype(np.int64)


def chosen(name: str, value: ArrayLike, count: int) -> NDArray[np.int64]:
    """The chosen items or cities, from their numbers or from a boolean for each of `count`."""
    import numpy as np

    mask = _as_booleans(_unmasked(name, value))
    if mask.dtype != bool:
        return indices(name, mask)
    if mask.shape != (count,):
        raise ValueError(f"{name}: booleans must have the shape ({count},), not {mask.shape}")
    return np.flatnonzero(mask).astype(np.int64)


def _as_booleans(array: NDArray[Any]) -> NDArray[Any]:
    """pandas keeps booleans as objects in a column that once had gaps. Other arrays stay as they are."""
    import numpy as np

    if array.dtype == object and array.size and all(isinstance(it, (bool, np.bool_)) for it in array.flat):
        return array.astype(bool)
    return array


def rows(name: str, value: Any, count: int | None = None) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """All numbers of one row or of several, and where each row ends.

    With a `count`, a row may also be a boolean for each of that many items.
    """
    import numpy as np

    if not isinstance(value, (list, tuple)) or not value or not isinstance(value[0], Sized):
        table = _as_booleans(_unmasked(name, value))
        if table.ndim == 2 and table.dtype == bool and table.shape[1] == count:
            return np.nonzero(table)[1].astype(np.int64), table.sum(axis=1, dtype=np.int64).cumsum()
        if table.ndim == 2 and table.dtype.kind in "iu" and ((table >= 0) & (table < 2**32)).all():
            ends = np.arange(1, len(table) + 1, dtype=np.int64) * table.shape[1]
            return table.astype(np.int64, order="C").reshape(-1), ends
        has_rows = table.ndim > 1 or (table.ndim == 1 and table.size and isinstance(table[0], Sized))
        value = list(table) if has_rows else [table]
    each = [
        indices(f"{name}[{at}]", row) if count is None else chosen(f"{name}[{at}]", row, count)
        for at, row in enumerate(value)
    ]
    return np.concatenate([np.empty(0, np.int64), *each]), np.cumsum([*map(len, each)], dtype=np.int64)


def _optional(value: ArrayLike, cities: int) -> NDArray[np.float64]:
    import numpy as np

    listed = chosen("optional", value, cities)
    if len(set(listed.tolist())) < len(listed):
        raise ValueError("optional: a city is listed twice; for a mask, give booleans and not 0 and 1")
    if (listed >= cities).any():
        raise ValueError(f"optional: city {listed.max()} does not exist: the last is {cities - 1}")
    return np.isin(np.arange(cities), listed).astype(np.float64)


def _later_windows(value: ArrayLike) -> NDArray[np.float64]:
    table = _unmasked("later_windows", value)
    flat = reals("later_windows", table if table.size else table.reshape(0, 3), "k", 3)
    indices("later_windows", flat[::3])
    return flat


def _end(value: Any) -> int | None:
    """The end city, or None for anywhere."""
    if not isinstance(value, str):
        return whole("end", value, 0, 2**32 - 1)
    if value.lower() not in ("anywhere", "any"):
        raise ValueError(f"end: must be a city's number or 'anywhere', not {value!r}")
    return None


def of_instance(arguments: dict[str, Any], cities: int) -> dict[str, Any]:
    """The arguments of an `Instance` with this many `cities`, as the extension module takes them."""
    shapes: dict[str, tuple[int | str, ...]] = {
        "distances": ("n", "n"),
        "windows": ("n", 2),
        "service": ("n",),
        "prizes": ("n",),
        "profits": ("m",),
        "weights": ("m",),
    }
    checked: dict[str, Any] = {}
    for name, value in arguments.items():
        if name == "coordinates":
            points = _unmasked(name, value)
            if points.shape[1:] == (3,):
                checked["coordinates_3d"] = reals(name, points, "n", 3)
            else:
                checked[name] = reals(name, points, "n", 2)
        elif name in shapes:
            checked[name] = reals(name, value, *shapes[name])
        elif name == "item_cities":
            checked[name] = indices(name, value)
        elif name == "optional":
            checked[name] = _optional(value, cities)
        elif name == "later_windows":
            checked[name] = _later_windows(value)
        elif name == "end":
            checked[name] = _end(value)
        elif name == "latest_departure":
            checked[name] = None if value is None else real(name, value)
        elif name in ("capacity", "min_speed", "max_speed", "rent", "initial_load"):
            checked[name] = real(name, value)
        elif name in ("name", "edge_weight_type"):
            checked[name] = str(value)
        else:
            raise TypeError(f"{name}: an instance has no such argument")
    return checked


def real(name: str, value: Any) -> float:
    try:
        if isinstance(value, (bool, str, bytes)) or getattr(value, "shape", ()) != ():
            raise TypeError
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name}: must be a number, not {value!r}") from None


def seconds(name: str, value: Any) -> float:
    number = real(name, value)
    if not 0 < number < float("inf"):
        raise ValueError(f"{name}: must be a number of seconds above 0, not {value!r}")
    return number


def whole(name: str, value: Any, least: int = 0, most: int = 2**63 - 1) -> int:
    """`1e6` counts as whole."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and least <= value <= most and value == int(value)):
        raise ValueError(f"{name}: must be a whole number from {least} to {most}, not {value!r}")
    return int(value)
