"""The `skerry` command in a process of its own, with its errors and warnings as Python's."""

from __future__ import annotations

import signal
import subprocess
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ._model import SkerryWarning

# Loads this very package, whatever the working folder and the search path hold.
_PROGRAM = (
    "import sys; sys.path.insert(0, sys.argv.pop(1)); from skerry.__main__ import main; sys.exit(main())"
)
_BAD_INPUT = 2
_INTERRUPTED = 130
_SECONDS_TO_STOP = 10


class Output(NamedTuple):
    """What a command has printed."""

    text: str
    warnings: list[str]

    def warn(self) -> None:
        """Issues the warnings, as those of whoever called the caller."""
        for warning in self.warnings:
            warnings.warn(warning, SkerryWarning, stacklevel=3)


def run(arguments: Sequence[str], standard_input: str = "") -> Output:
    """Runs the command to its end. An exception, such as KeyboardInterrupt, stops it first.

    Raises:
        ValueError: The command has refused its input.
        RuntimeError: It has ended in another way than by doing its work.
    """
    command = [sys.executable, "-I", "-c", _PROGRAM, str(Path(__file__).parents[1]), *arguments]
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, stdin=pipe, stdout=pipe, stderr=pipe, encoding="utf-8", errors="replace"
    ) as process:
        try:
            text, messages = process.communicate(standard_input)
        except BaseException:
            _stop(process)
            raise
    if process.returncode == _BAD_INPUT:
        cause = ("\n" + messages).partition("\nerror: ")[2] or messages
        raise ValueError(cause.partition("\n\n")[0].strip())
    if process.returncode in (_INTERRUPTED, -signal.SIGINT):
        raise KeyboardInterrupt
    # A study with failed runs exits with 1, after its summary. So does Python if it fails, with none.
    if process.returncode != 0 and not (process.returncode == 1 and text):
        raise RuntimeError(f"skerry ended with the code {process.returncode}: {messages.strip()}")
    warned = ("\n" + messages).split("\nwarning: ")[1:]
    return Output(text, list(dict.fromkeys(warning.partition("\n")[0] for warning in warned)))


def _stop(process: subprocess.Popen[str]) -> None:
    """Lets the command end its outside programs and remove its temporary files, or else kills it."""
    process.terminate()
    try:
        process.communicate(timeout=_SECONDS_TO_STOP)
    except subprocess.TimeoutExpired:
        process.kill()
