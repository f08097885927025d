"""Checks of the types and shapes of arguments. The library checks their values.

NumPy is imported on first use, so that the `skerry` command starts without it.
"""

from __future__ import annotations

import numbers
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


def tour(value: ArrayLike) -> NDArray[np.int64]:
    """A round trip from home. It may be given from any city, and with its first city again at the end."""
    import numpy as np

    cities = indices("tour", value)
    if len(cities) > 1 and cities[0] == cities[-1]:
        cities = cities[:-1]
    return np.roll(cities, -int(cities.argmin())) if len(cities) else cities


def items(value: ArrayLike, count: int) -> NDArray[np.int64]:
    """The picked items in rising order, from their numbers or from a boolean for each of `count`."""
    import numpy as np

    mask = _unmasked("items", value)
    # pandas keeps booleans as objects in a column that once had gaps.
    if mask.dtype == object and mask.size and all(isinstance(it, (bool, np.bool_)) for it in mask.flat):
        mask = mask.astype(bool)
    if mask.dtype != bool:
        return np.sort(indices("items", mask))
    if mask.shape != (count,):
        raise ValueError(f"items: booleans must have the shape ({count},), not {mask.shape}")
    return np.flatnonzero(mask).astype(np.int64)


def of_instance(arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `Instance`, as the extension module takes them."""
    shapes: dict[str, tuple[int | str, ...]] = {
        "distances": ("n", "n"),
        "windows": ("n", 2),
        "service": ("n",),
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
        elif name in ("capacity", "min_speed", "max_speed", "rent"):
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


def whole(name: str, value: Any, least: int, most: int) -> int:
    """`1e6` counts as whole."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and least <= value <= most and value == int(value)):
        raise ValueError(f"{name}: must be a whole number from {least} to {most}, not {value!r}")
    return int(value)
