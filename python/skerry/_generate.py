"""New instances, and time windows for existing ones."""

from __future__ import annotations

from typing import TYPE_CHECKING

from . import _arguments, _core
from ._model import Instance, Solution, check_instance

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def generate_instance(
    cities: int | Instance,
    *,
    seed: int,
    items_per_city: int = 1,
    knapsack: str = "bounded-strongly-corr",
    capacity_class: int = 1,
) -> Instance:
    """An instance without windows by the TTP benchmark's recipe, as `skerry generate instance` makes it.

    Args:
        cities: How many to scatter over a square, or an instance whose cities are used.
        seed: The same seed gives the same instance.
        items_per_city: The items in every city but home.
        knapsack: "bounded-strongly-corr", "uncorr" or "uncorr-similar-weights".
        capacity_class: From 1 to 10. The knapsack holds this many elevenths of all the weight.

    Raises:
        ValueError: An argument is wrong, and the message says which.
    """
    core, doubts = _core.generate_instance(
        cities._handle if isinstance(cities, Instance) else _arguments.whole("cities", cities, 1),
        _arguments.whole("items_per_city", items_per_city),
        knapsack,
        _arguments.whole("capacity_class", capacity_class),
        _arguments.whole("seed", seed, 0, 2**64 - 1),
    )
    return Instance._of(core, [f"cities: {doubt}" for doubt in doubts])


def generate_windows(
    base: Instance,
    *,
    seed: int,
    tightness: float | None = None,
    width: float | None = None,
    tour: str | Solution | ArrayLike = "shortest",
    literal: bool = False,
) -> Instance:
    """`base` with windows around a reference trip, as `skerry generate windows` draws them.

    Args:
        base: The instance that gets the windows, in place of any that it has.
        seed: The same seed gives the same windows, and nested ones for another tightness or width.
        tightness: The paper's l. Each bound lies up to this far outside the fastest or slowest arrival.
        width: In place of `tightness`: each bound lies up to this many mean leg times from the arrival.
        tour: "shortest", "nearest", "random", a solution, or the cities in order.
        literal: Takes the paper's formula literally, so that a window may close before it opens.

    Raises:
        ValueError: An argument is wrong, and the message says which.
    """
    check_instance("base", base)
    if isinstance(tour, Solution):
        tour = tour.tour
    core, doubts = _core.generate_windows(
        base._handle,
        None if tightness is None else _arguments.real("tightness", tightness),
        None if width is None else _arguments.real("width", width),
        bool(literal),
        tour if isinstance(tour, str) else base.evaluate(tour).tour.tolist(),
        _arguments.whole("seed", seed, 0, 2**64 - 1),
    )
    return Instance._of(core, [f"base: {doubt}" for doubt in doubts])
