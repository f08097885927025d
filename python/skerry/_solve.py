"""Solving, and its result."""

from __future__ import annotations

import functools
import html
import importlib
import json
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _arguments, _core
from ._model import FilePath, Instance, SkerryWarning, Solution, write_text

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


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
        # The frame keeps the page's style and the notebook's apart.
        style = "width: 100%; height: 48rem; border: 0"
        return f'<iframe sandbox title="Solve report" style="{style}" srcdoc="{html.escape(self.report)}"></iframe>'


def solve(
    instance: Instance,
    *,
    evaluations: float | None = None,
    time: float | None = None,
    target: float | None = None,
    stall_evaluations: float | None = None,
    stall_time: float | None = None,
    islands: int | None = None,
    threads: int | None = None,
    seed: int | None = None,
    algorithm: str | Sequence[str] = (),
    parameters: Mapping[str, Any] | None = None,
    config: FilePath | Mapping[str, Any] | None = None,
    start: Solution | ArrayLike | tuple[ArrayLike, ArrayLike] | FilePath | None = None,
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
        islands: By default the config's, or one a core.
        threads: By default one a core.
        seed: By default one is drawn, and the result has it.
        algorithm: One name or several, dealt to the islands in turn. `skerry algorithms` lists them.
        parameters: Values for every island that has the key, as `--set` gives them.
        config: A TOML file, a JSON result, or a dictionary of the same shape. The other arguments override it.
        start: A solution, a tour, a pair of tour and items, or a solution file. The answer is never worse.
        progress: Called on this thread about ten times a second, with a `Progress` that has the best solution
            so far. If it returns True, the search ends.
        raise_on_interrupt: Lets Ctrl-C raise KeyboardInterrupt, so that it also ends a loop of solves.

    Raises:
        ValueError: An argument is wrong, and the message says which.
        RuntimeError: The search could not start, or every island failed.
        BaseException: Whatever `progress` or a signal handler raised. Its attribute `result` has the best
            solution until then.
    """
    if not isinstance(instance, Instance):
        raise TypeError(
            f"instance: must be a skerry.Instance, not {type(instance).__name__}; see Instance.read"
        )
    if progress is not None and not callable(progress):
        raise TypeError("progress: must be a function that takes a skerry.Progress")
    run_keys = {
        "islands": islands,
        "target": None if target is None else _arguments.real("target", target),
        "stall_evaluations": stall_evaluations,
        "stall_seconds": None if stall_time is None else _seconds("stall_time", stall_time),
    }
    settings = dict(parameters or {}) | {key: value for key, value in run_keys.items() if value is not None}
    options = {
        "config_file": None if config is None or isinstance(config, Mapping) else os.fspath(config),
        "config_text": json.dumps(dict(config), default=_plain) if isinstance(config, Mapping) else None,
        "algorithms": algorithm.split(",") if isinstance(algorithm, str) else list(algorithm or ()),
        "settings": [
            (key, json.dumps(value, default=_plain, ensure_ascii=False)) for key, value in settings.items()
        ],
        "seed": None if seed is None else _arguments.whole("seed", seed, 0, 2**64 - 1),
        "evaluations": None
        if evaluations is None
        else _arguments.whole("evaluations", evaluations, 1, 2**63 - 1),
        "time": None if time is None else _seconds("time", time),
        "threads": None if threads is None else _arguments.whole("threads", threads, 1, 2**16),
    }
    first = None if start is None else _start(instance, start)
    lists = None if first is None else (first.tour, first.items)

    def report(fields: tuple[float, int, float, float, bool], best: tuple[ArrayLike, ArrayLike]) -> bool:
        now = Progress(*fields)
        now._best = (instance, *best)
        answer = progress(now) if progress else None
        # Only a boolean counts: `file.write` and its like return numbers.
        return type(answer).__name__ in ("bool", "bool_") and bool(answer)

    # The result needs NumPy, whose first import must not delay the return after Ctrl-C.
    importlib.import_module("numpy")
    solved, raised = _core.solve(instance._handle, options, lists, report if progress else None)
    result = Result(instance, solved)
    try:
        if raised is not None and (raise_on_interrupt or not isinstance(raised, KeyboardInterrupt)):
            raise raised
        if all(island["failure"] for island in result.islands):
            raise RuntimeError("; ".join(["every island failed", *result.warnings]))
        if raised is not None:
            warnings.warn("interrupted: the result is the best solution so far", SkerryWarning, stacklevel=2)
        for warning in result.warnings:
            warnings.warn(warning, SkerryWarning, stacklevel=2)
    except BaseException as error:
        vars(error)["result"] = result
        raise
    return result


def _plain(value: Any) -> Any:
    """NumPy's values and paths, for JSON."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise ValueError(f"config and parameters hold numbers, names, lists and dictionaries, not {value!r}")


def _seconds(name: str, value: float) -> float:
    seconds = _arguments.real(name, value)
    if not 0 < seconds < float("inf"):
        raise ValueError(f"{name}: must be a number of seconds above 0, not {value!r}")
    return seconds


def _start(instance: Instance, start: Any) -> Solution:
    try:
        if isinstance(start, Solution):
            return instance.evaluate(start.tour, start.items)
        if isinstance(start, (str, os.PathLike)):
            return instance.read_solution(start)
        if isinstance(start, (tuple, list)) and len(start) == 2 and hasattr(start[0], "__len__"):
            return instance.evaluate(*start)
        return instance.evaluate(start)
    except ValueError as error:
        raise ValueError(f"start: {error}") from None
