"""Studies, and their tables."""

from __future__ import annotations

import csv
import html
import json
import os
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from . import _arguments, _command
from ._model import FilePath

_TEXTS = {"instance", "entrant", "stat", "fingerprint"}
_COUNTS = {"run", "seed", "evaluations", "number", "runs", "failed", "missing", "hits"}
_TRUTHS = {"feasible", "run_here"}


class Study:
    """A study that has run, with its report. A notebook shows it as the report's page.

    Attributes:
        runs: The columns of `runs.csv`, for `pandas.DataFrame`: a row for each run that gave an answer.
        summary: Those of `summary.csv`: a row for each instance and entrant. A missing figure is None.
        folder: Where the runs and all files of the report are.
        text: What `skerry study run --report` prints.
        warnings: What was also issued as `SkerryWarning`.
    """

    def __init__(self, folder: Path, output: _command.Output) -> None:
        self.runs: dict[str, list[Any]] = _columns(folder / "runs.csv")
        self.summary: dict[str, list[Any]] = _columns(folder / "summary.csv")
        self.folder: Path = folder
        self.text: str = output.text
        self.warnings: list[str] = output.warnings

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<skerry.Study of {len(self.runs['run'])} runs in {str(self.folder)!r}>"

    def _repr_html_(self) -> str:
        page = html.escape((self.folder / "report.html").read_text(encoding="utf-8"))
        style = "width: 100%; height: 48rem; border: 0"
        return f'<iframe sandbox title="Study report" style="{style}" srcdoc="{page}"></iframe>'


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
        out: The folder for the runs and the report.
        jobs: Runs at once. By default they fill the cores.
        rerun: Entrants or sweeps that run again. Their stored runs are set aside.

    Raises:
        OSError: The study file cannot be read.
        ValueError: The study or an argument is wrong, and the message says where.
    """
    folder = Path(out).absolute()
    arguments = ["study", "run", "--quiet", "--report", f"--out={folder}"]
    if jobs is not None:
        arguments.append(f"--jobs={_arguments.whole('jobs', jobs, 1, 2**16)}")
    arguments += [f"--rerun={name}" for name in ([rerun] if isinstance(rerun, str) else rerun)]
    if isinstance(study, Mapping):
        output = _run_dictionary(arguments, study)
    else:
        with open(os.fspath(study), "rb"):
            pass
        output = _command.run([*arguments, "--", os.fspath(study)])
    result = Study(folder, output)
    output.warn()
    return result


def _run_dictionary(arguments: list[str], study: Mapping[str, Any]) -> _command.Output:
    text = "".join(f"{pair}\n" for pair in _pairs(study))
    try:
        return _command.run([*arguments, "-"], text)
    except ValueError as error:
        # The lines of that text would tell the caller nothing.
        raise ValueError(re.sub(r"^-: (line \d+: )?", "study: ", str(error))) from None


def _pairs(table: Mapping[str, Any]) -> list[str]:
    """A key whose value is None is left out."""
    return [f"{_toml(str(key))} = {_toml(value)}" for key, value in table.items() if value is not None]


def _toml(value: Any) -> str:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, (str, bool)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, (int, float)):
        return repr(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(_pairs(value)) + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(map(_toml, value)) + "]"
    raise ValueError(f"study: it holds numbers, names, paths, lists and dictionaries, not {value!r}")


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
