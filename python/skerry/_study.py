"""Studies, and their tables."""

from __future__ import annotations

import csv
import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from . import _arguments, _core, _searches
from ._model import FilePath, Instance, SkerryWarning, check_instance

_TEXTS = {"instance", "entrant", "member", "stat", "fingerprint"}
_COUNTS = {"run", "seed", "evaluations", "number", "runs", "failed", "missing", "hits", "found"}
_TRUTHS = {"feasible", "run_here"}


class Study:
    """A study that has run, with its report. A notebook shows it as the report's page.

    Attributes:
        runs: The columns of `runs.csv`, for `pandas.DataFrame`: a row for each run that gave an answer.
        summary: Those of `summary.csv`: a row for each instance and entrant. A missing figure is None.
        members: Those of `members.csv`: how often each member of a portfolio made the answer.
        folder: Where the runs and all files of the report are.
        text: What `skerry study run --report` prints.
        warnings: What was also issued as `SkerryWarning`.
    """

    def __init__(self, folder: Path, text: str, doubts: list[str]) -> None:
        self.runs: dict[str, list[Any]] = _columns(folder / "runs.csv")
        self.summary: dict[str, list[Any]] = _columns(folder / "summary.csv")
        self.members: dict[str, list[Any]] = _columns(folder / "members.csv")
        self.folder: Path = folder
        self.text: str = text
        self.warnings: list[str] = doubts

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<skerry.Study of {len(self.runs['run'])} runs in {str(self.folder)!r}>"

    def _repr_html_(self) -> str:
        return _searches.framed("Study report", (self.folder / "report.html").read_text(encoding="utf-8"))


def study(
    study: FilePath | Mapping[str, Any],
    out: FilePath,
    *,
    jobs: int | None = None,
    rerun: str | Sequence[str] = (),
) -> Study:
    """Runs a study and writes its report, as `skerry study run --report` does.

    Runs that are stored in `out` are kept, so the same call goes on after Ctrl-C, or only reads the results.
    A failed run gives a warning, and counts in the summary's `failed`. A study can start any program: read
    a stranger's before you run it.

    Args:
        study: A study file, or a dictionary of the same shape, whose paths start at the working folder.
            Its `instances` may hold `Instance` objects, or be a dictionary of them by name. A `config` may be
            a dictionary.
        out: The folder for the runs and the report.
        jobs: Runs at once. By default they fill the cores.
        rerun: Entrants or sweeps that run again. Their stored runs are set aside.

    Raises:
        OSError: A file cannot be read or written.
        ValueError: The study or an argument is wrong, and the message says where.
    """
    instances: dict[str, Instance] = {}
    configs: dict[str, Any] = {}
    if isinstance(study, Mapping):
        study = _with_named_configs(_without_objects(study, instances), configs)
    folder = Path(out).absolute()
    arguments = {
        "study": _searches.source("study", study),
        "instances": [(name, instance._handle) for name, instance in instances.items()],
        "configs": [(name, _searches.to_json("config", config)) for name, config in configs.items()],
        "out": folder,
        "jobs": None if jobs is None else _arguments.whole("jobs", jobs, 1, 2**16),
        "rerun": [rerun] if isinstance(rerun, str) else list(rerun),
    }
    (text, doubts), raised = _core.study(arguments)
    if raised is not None:
        raise raised
    result = Study(folder, text, list(dict.fromkeys(doubts)))
    for doubt in result.warnings:
        warnings.warn(doubt, SkerryWarning, stacklevel=2)
    return result


def _add(named: dict[str, Any], name: str, value: Any) -> str:
    """Adds `value` under `name`, or if that is taken under `name-2` and so on. Returns the name."""
    free = next(it for it in (name, *(f"{name}-{n + 2}" for n in range(len(named)))) if it not in named)
    named[free] = value
    return free


def _without_objects(study: Mapping[str, Any], instances: dict[str, Instance]) -> dict[str, Any]:
    """`study` with only the paths among its instances. The objects go to `instances`."""
    given = study.get("instances")
    if isinstance(given, Mapping):
        for name, instance in given.items():
            check_instance(f"instances[{name!r}]", instance)
            instances[str(name)] = instance
        return {**study, "instances": None}
    paths = []
    for entry in given if isinstance(given, (list, tuple)) else [given]:
        if isinstance(entry, Instance):
            _add(instances, entry.name or "instance", entry)
        else:
            paths.append(entry)
    return {**study, "instances": paths or None} if instances else dict(study)


def _with_named_configs(value: Any, configs: dict[str, Any], is_config: bool = False) -> Any:
    """`value` with a name in place of each dictionary under a key `config`. Those go to `configs`."""
    if isinstance(value, (list, tuple)):
        return [_with_named_configs(it, configs, is_config) for it in value]
    if not isinstance(value, Mapping):
        return value
    if is_config:
        return _add(configs, "config", value)
    return {key: _with_named_configs(it, configs, key == "config") for key, it in value.items()}


def _columns(path: Path) -> dict[str, list[Any]]:
    with path.open(encoding="utf-8", newline="") as file:
        headings, *rows = csv.reader(file)
    columns = {}
    for index, heading in enumerate(headings):
        read = _reader(heading)
        columns[heading] = [read(row[index]) for row in rows]
    return columns


def _reader(heading: str) -> Callable[[str], Any]:
    if heading in _TEXTS:
        # The file puts an apostrophe before a name that a spreadsheet would take for a formula.
        return lambda cell: cell.removeprefix("'")
    if heading in _TRUTHS:
        return lambda cell: cell == "true"
    number = int if heading in _COUNTS else float
    return lambda cell: number(cell) if cell else None
