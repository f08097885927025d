"""The front of profit against time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from . import _arguments, _core, _searches
from ._model import FilePath, Instance, Solution, check_instance

if TYPE_CHECKING:
    from numpy.typing import NDArray


class FrontProgress(NamedTuple):
    """What the search for a front has spent, and how many points it has."""

    seconds: float
    evaluations: int
    points: int


class Front(Sequence[Solution]):
    """Feasible solutions, fastest first, of which each is richer than the one before.

    It is a sequence of its `solutions`. A notebook shows it as its report.

    Attributes:
        solutions: Empty if no feasible trip was found. Their objectives are at the instance's own rent.
        columns: For `pandas.DataFrame`: `time`, `profit` and `weight`, with a row for each solution.
        evaluations, seconds: What the search spent.
        seed, islands: With an evaluation budget, they repeat the search.
        interrupted: Whether Ctrl-C or `progress` ended it.
        warnings: What was also issued as `SkerryWarning`.
        report: The page `front.html`.
    """

    def __init__(self, instance: Instance, found: dict[str, Any]) -> None:
        import numpy as np

        self.solutions: list[Solution] = [Solution(instance, *lists) for lists in found["solutions"]]
        self.columns: dict[str, NDArray[np.float64]] = {
            "time": np.array([it.travel_time for it in self.solutions]),
            "profit": np.array([it.profit for it in self.solutions]),
            "weight": np.array([it.weight for it in self.solutions]),
        }
        self.evaluations: int = found["evaluations"]
        self.seconds: float = found["seconds"]
        self.seed: int = found["seed"]
        self.islands: int = found["islands"]
        self.interrupted: bool = found["interrupted"]
        self.warnings: list[str] = found["warnings"]
        self.report: str = found["report"]

    @overload
    def __getitem__(self, index: int) -> Solution: ...
    @overload
    def __getitem__(self, index: slice) -> list[Solution]: ...
    def __getitem__(self, index: int | slice) -> Solution | list[Solution]:
        return self.solutions[index]

    def __len__(self) -> int:
        return len(self.solutions)

    def __repr__(self) -> str:
        return f"<skerry.Front of {len(self)} solutions>"

    def _repr_html_(self) -> str:
        return _searches.framed("Front", self.report)


def front(
    instance: Instance,
    *,
    points: int = 50,
    evaluations: float | None = None,
    time: float | None = None,
    islands: int | None = None,
    threads: int | None = None,
    seed: int | None = None,
    out: FilePath | None = None,
    progress: Callable[[FrontProgress], object] | None = None,
    raise_on_interrupt: bool = False,
) -> Front:
    """Searches for the trips that give the most profit for their time, as `skerry front` does.

    The instance's rent is ignored. The arguments that `solve` has too mean the same here, and so do Ctrl-C
    and the exceptions.

    Args:
        points: The most solutions, the fastest trip and the richest included.
        out: A folder that gets the command's files.
    """
    check_instance("instance", instance)
    options = _searches.options(evaluations, time, threads, seed, {"islands": islands})
    report = _searches.callback(progress, FrontProgress)
    found, raised = _core.front(instance._handle, options, _arguments.whole("points", points, 2), out, report)
    result = Front(instance, found)
    _searches.conclude(result, result.warnings, raised, raise_on_interrupt)
    return result
