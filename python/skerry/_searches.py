"""What `solve`, `front` and `study` have in common."""

from __future__ import annotations

import html
import importlib
import json
import math
import os
import warnings
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from . import _arguments
from ._model import SkerryWarning

_Progress = TypeVar("_Progress")


def options(
    evaluations: float | None,
    time: float | None,
    threads: int | None,
    seed: int | None,
    settings: Mapping[str, Any],
) -> dict[str, Any]:
    """The options of the default solver, as the extension module takes them."""
    # A result needs NumPy, whose first import must not delay the return after Ctrl-C.
    importlib.import_module("numpy")
    return {
        "config": None,
        "algorithms": [],
        "settings": [(key, to_json(key, value)) for key, value in settings.items() if value is not None],
        "seed": None if seed is None else _arguments.whole("seed", seed, 0, 2**64 - 1),
        "evaluations": None if evaluations is None else _arguments.whole("evaluations", evaluations, 1),
        "time": None if time is None else _arguments.seconds("time", time),
        "threads": None if threads is None else _arguments.whole("threads", threads, 1, 2**16),
    }


def source(name: str, value: Any) -> str | tuple[str]:
    """A dictionary as JSON text, or a path in a tuple of one."""
    return to_json(name, value) if isinstance(value, Mapping) else (os.fspath(value),)


def to_json(name: str, value: Any) -> str:
    """The argument called `name` as JSON. A key whose value is None is left out."""

    def plain(value: Any) -> Any:
        if isinstance(value, Mapping):
            return {str(key): plain(it) for key, it in value.items() if it is not None}
        if hasattr(value, "tolist"):
            return plain(value.tolist())
        if isinstance(value, (list, tuple, range)):
            return [plain(it) for it in value]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if isinstance(value, (str, int)) or (isinstance(value, float) and math.isfinite(value)):
            return value
        raise ValueError(
            f"{name}: it holds finite numbers, names, paths, lists and dictionaries, not {value!r}"
        )

    return json.dumps(plain(value), ensure_ascii=False)


def callback(
    progress: Callable[[_Progress], object] | None, make: Callable[..., _Progress]
) -> Callable[..., bool]:
    """A function that shows `progress` what `make` makes of its arguments, and says whether to stop."""
    if progress is not None and not callable(progress):
        raise TypeError("progress: must be a function that takes one argument")

    def report(*fields: Any) -> bool:
        answer = progress(make(*fields)) if progress else None
        # Only a boolean counts: `file.write` and its like return numbers.
        return type(answer).__name__ in ("bool", "bool_") and bool(answer)

    return report


def conclude(result: object, doubts: list[str], raised: BaseException | None, on_interrupt: bool) -> None:
    """Raises what has ended a search, or warns. Whatever is raised gets the attribute `result`."""
    try:
        if raised is not None and (on_interrupt or not isinstance(raised, KeyboardInterrupt)):
            raise raised
        if raised is not None:
            doubts = ["interrupted: the result is the best so far", *doubts]
        for doubt in doubts:
            warnings.warn(doubt, SkerryWarning, stacklevel=3)
    except BaseException as error:
        vars(error)["result"] = result
        raise


def framed(title: str, page: str) -> str:
    """`page` for a notebook. The frame keeps the page's style and the notebook's apart."""
    style = "width: 100%; height: 48rem; border: 0"
    return f'<iframe sandbox title="{title}" style="{style}" srcdoc="{html.escape(page)}"></iframe>'
