"""Solving, and its result."""

from __future__ import annotations

import functools
import json
import numbers
import os
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from . import _arguments, _core, _searches
from ._model import FilePath, Instance, Solution, check_instance, write_text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    _Start: TypeAlias = Solution | ArrayLike | tuple[ArrayLike, ArrayLike] | FilePath


class _ProgressFields(NamedTuple):
    seconds: float
    evaluations: int
    objective: float
    violation: float
    feasible: bool


class Progress(_ProgressFields):
    """What a solve has spent, and the best solution so far. As a tuple it has five fields: `seconds`,
    `evaluations`, `objective`, `violation` and `feasible`.
    """

    _best: tuple[Instance, ArrayLike, ArrayLike]

    @functools.cached_property
    def solution(self) -> Solution:
        """The best solution so far. It is evaluated on first use."""
        return Solution(*self._best)


class Result(Solution):
    """The best solution of a solve, and how it was found. A notebook shows it as the report.

    Attributes:
        evaluations, seconds: What all islands together spent.
        seed: Given or drawn.
        stopped_by: Why the solve ended, such as "evaluations", "time" or "interrupted".
        config: Everything that decided the search. `solve(instance, config=result.config)` repeats it.
        islands: For each island its algorithm, evaluations and best score.
        warnings: What was also issued as `SkerryWarning`.
        trace: Columns for `pandas.DataFrame`, with a row for each improvement of an island, in the order
            of time: `island`, `seconds`, `evaluations` (the island's own), `objective`, `violation` and
            `migrant`. A long trace is thinned.
    """

    def __init__(self, instance: Instance, solved: _core.Solved) -> None:
        super().__init__(instance, *solved.solution())
        self._json = solved.to_json(instance._handle)
        self._report: _core.Solved | str = solved
        fields = json.loads(self._json)
        self.evaluations: int = fields["evaluations"]
        self.seconds: float = fields["seconds"]
        self.seed: int = fields["seed"]
        self.stopped_by: str = fields["stopped_by"]
        self.config: dict[str, Any] = fields["config"]
        self.islands: list[dict[str, Any]] = fields["islands"]
        self.warnings: list[str] = fields["warnings"]
        self.trace: dict[str, NDArray[Any]] = solved.trace()

    @property
    def report(self) -> str:
        """The page of `--report`, as self-contained HTML."""
        if not isinstance(self._report, str):
            self._report = self._report.to_html(self.instance._handle)
        return self._report

    def write_report(self, path: FilePath) -> None:
        """Writes `report` to a file."""
        write_text(path, self.report)

    def to_json(self) -> str:
        """What `skerry solve --json` prints. There cities and items are numbered from 1."""
        return self._json

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_report": self.report}

    def _repr_html_(self) -> str:
        return _searches.framed("Solve report", self.report)


def solve(
    instance: Instance,
    *,
    evaluations: float | None = None,
    time: float | None = None,
    target: float | None = None,
    stall_evaluations: float | None = None,
    stall_time: float | None = None,
    islands: int | str | None = None,
    threads: int | None = None,
    seed: int | None = None,
    algorithm: str | Sequence[str] = (),
    parameters: Mapping[str, Any] | None = None,
    config: FilePath | Mapping[str, Any] | None = None,
    start: _Start | Sequence[_Start] | None = None,
    progress: Callable[[Progress], object] | None = None,
    raise_on_interrupt: bool = False,
) -> Result:
    """Searches for the best tour and packing, as `skerry solve` does, with the GIL released.

    The same seed, islands and evaluation budget give the command line's answer, on any number of threads.
    Ctrl-C ends the search, which warns and returns its best solution with `stopped_by == "interrupted"`.

    Args:
        instance: What to solve.
        evaluations: The budget of all islands together.
        time: A limit in seconds. With no budget here or in `config`, it is 10.
        target: Ends the search once a feasible solution has this objective.
        stall_evaluations, stall_time: End it after so many evaluations, or seconds, without a gain.
        islands: A number, or "cores". By default it is the config's, or else as for the command.
        threads: By default one a core.
        seed: By default one is drawn, and the result has it.
        algorithm: One name or several, dealt to the islands in turn. `skerry algorithms` lists them.
        parameters: Values for every island that has the key, as `--set` gives them.
        config: A TOML file, a JSON result, or a dictionary of the same shape. The other arguments override it.
        start: A solution, a tour, a pair of tour and items, or a solution file; or a list of these, which
            the default solver merges. The answer is never worse than the best of them.
        progress: Called on this thread about ten times a second, with a `Progress` that has the best solution
            so far. If it returns True, the search ends.
        raise_on_interrupt: Lets Ctrl-C raise KeyboardInterrupt, so that it also ends a loop of solves.

    Raises:
        ValueError: An argument is wrong, and the message says which.
        RuntimeError: The search could not start, or every island failed.
        BaseException: Whatever `progress` or a signal handler raised. Its attribute `result` has the best
            solution until then.
    """
    check_instance("instance", instance)
    run_keys = {
        "islands": islands,
        "target": None if target is None else _arguments.real("target", target),
        "stall_evaluations": stall_evaluations,
        "stall_seconds": None if stall_time is None else _arguments.seconds("stall_time", stall_time),
    }
    settings = dict(parameters or {}) | {key: value for key, value in run_keys.items() if value is not None}
    options = _searches.options(evaluations, time, threads, seed, settings) | {
        "config": None if config is None else _searches.source("config", config),
        "algorithms": algorithm.split(",") if isinstance(algorithm, str) else list(algorithm or ()),
    }
    starts = [(it.tour, it.items) for it in _starts(instance, start)]

    def make_progress(fields: tuple[Any, ...], best: tuple[ArrayLike, ArrayLike]) -> Progress:
        now = Progress(*fields)
        now._best = (instance, *best)
        return now

    report = None if progress is None else _searches.callback(progress, make_progress)
    solved, raised = _core.solve(instance._handle, options, starts, report)
    result = Result(instance, solved)
    if all(island["failure"] for island in result.islands):
        raised = raised or RuntimeError("; ".join(["every island failed", *result.warnings]))
    _searches.conclude(result, result.warnings, raised, raise_on_interrupt)
    return result


def _starts(instance: Instance, start: Any) -> list[Solution]:
    """The solutions that `start` stands for."""
    if start is None:
        return []
    try:
        if isinstance(start, Solution):
            return [instance.evaluate(start.tour, start.items)]
        if isinstance(start, (str, os.PathLike)):
            return [instance.read_solution(start)]
        if not isinstance(start, Sequence) or (start and isinstance(start[0], numbers.Real)):
            return [instance.evaluate(start)]
        if len(start) == 2 and all(map(_is_list_of_numbers, start)) and not _are_two_tours(instance, start):
            return [instance.evaluate(*start)]
    except ValueError as error:
        raise ValueError(f"start: {error}") from None
    return [solution for one in start for solution in _starts(instance, one)]


def _is_list_of_numbers(value: Any) -> bool:
    if not isinstance(value, Collection) or isinstance(value, str):
        return False
    return not any(isinstance(it, Collection) for it in value)


def _are_two_tours(instance: Instance, pair: Sequence[Any]) -> bool:
    """A tuple is a tour and its items, and so is a list unless its second entry is a tour too."""
    try:
        return isinstance(pair, list) and instance.evaluate(pair[1]).tour[0] == next(iter(pair[1]))
    except ValueError:
        return False
