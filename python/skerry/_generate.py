"""New instances, and time windows for existing ones."""

from __future__ import annotations

import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from . import _arguments, _command, _core
from ._model import FilePath, Instance, Solution

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_TOURS = ("shortest", "nearest", "random")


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
    arguments = [
        "instance",
        _seed(seed),
        f"--items-per-city={_arguments.whole('items_per_city', items_per_city, 0, 5_000_000)}",
        f"--knapsack={knapsack}",
        f"--capacity-class={_arguments.whole('capacity_class', capacity_class, 1, 10)}",
    ]
    with tempfile.TemporaryDirectory() as folder:
        if isinstance(cities, Instance):
            cities.write(Path(folder, "cities"))
            arguments.append(f"--from={Path(folder, 'cities')}")
        else:
            arguments.append(f"--cities={_arguments.whole('cities', cities, 1, 1_000_000)}")
        instance, output = _generate(arguments, folder)
    output.warn()
    return instance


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
    if not isinstance(base, Instance):
        raise TypeError(f"base: must be a skerry.Instance, not {type(base).__name__}; see Instance.read")
    if (tightness is None) == (width is None):
        raise ValueError("tightness, width: give exactly one of them")
    if literal and tightness is None:
        raise ValueError("literal: it goes only with `tightness`")
    name, value = ("width", width) if tightness is None else ("tightness", tightness)
    arguments = ["windows", _seed(seed), f"--{name}={_arguments.real(name, value)!r}"]
    if literal:
        arguments.append("--literal")
    with tempfile.TemporaryDirectory() as folder:
        base.write(Path(folder, "base"))
        if not isinstance(tour, str):
            base.evaluate(tour.tour if isinstance(tour, Solution) else tour).write(Path(folder, "tour"))
            tour = str(Path(folder, "tour"))
        elif tour not in _TOURS:
            raise ValueError(
                f"tour: must be {', '.join(_TOURS)}, a solution or a list of cities, not {tour!r}"
            )
        instance, output = _generate([*arguments, f"--tour={tour}", str(Path(folder, "base"))], folder)
    output.warn()
    return instance


def _seed(seed: int) -> str:
    return f"--seed={_arguments.whole('seed', seed, 0, 2**64 - 1)}"


def _generate(arguments: list[str], folder: FilePath) -> tuple[Instance, _command.Output]:
    """Messages call the files in `folder` by their bare names, which are those of the arguments."""
    path = Path(folder, "instance")
    prefix = str(path).removesuffix(path.name)
    try:
        output = _command.run(["generate", *arguments, f"--output={path}"])
    except ValueError as error:
        raise ValueError(str(error).replace(prefix, "")) from None
    # The command has given the warnings that reading would repeat.
    instance = Instance.__new__(Instance)._wrap(_core.Instance.read(path)[0])
    return instance, output._replace(warnings=[it.replace(prefix, "") for it in output.warnings])
