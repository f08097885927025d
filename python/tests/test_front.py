"""`skerry.front`."""

import pickle
import signal
import subprocess
from collections.abc import Callable
from pathlib import Path

import pandas as pd
import pytest

import skerry


def test_it_equals_the_command(
    sample: skerry.Instance,
    sample_path: Path,
    command: Callable[..., subprocess.CompletedProcess[str]],
    tmp_path: Path,
) -> None:
    flags = ["--points=8", "--evaluations=1e5", "--islands=2", "--seed=3"]
    command("front", sample_path, *flags, "--out", tmp_path / "one").check_returncode()
    front = skerry.front(sample, points=8, evaluations=1e5, islands=2, seed=3, out=tmp_path / "two")
    written = pd.read_csv(tmp_path / "one" / "front.csv")[["time", "profit", "weight"]]
    pd.testing.assert_frame_equal(pd.DataFrame(front.columns), written, check_dtype=False)
    assert (tmp_path / "one" / "front.x").read_text() == (tmp_path / "two" / "front.x").read_text()
    assert (len(front), front.evaluations, front.seed) == (8, 100_000, 3)
    assert all(solution.feasible for solution in front) and "against time" in front._repr_html_()
    assert pickle.loads(pickle.dumps(front))[-1].profit == front[-1].profit


def test_progress_or_ctrl_c_ends_it_with_the_front_so_far(sample: skerry.Instance) -> None:
    assert skerry.front(sample, time=600, progress=lambda now: now.evaluations > 10_000).interrupted

    def interrupt(now: skerry.FrontProgress) -> None:
        if now.evaluations > 100_000:
            signal.raise_signal(signal.SIGINT)

    with pytest.warns(skerry.SkerryWarning, match="interrupted"):
        assert skerry.front(sample, time=600, progress=interrupt)[0].feasible


def test_bad_arguments_are_named(sample: skerry.Instance) -> None:
    with pytest.raises(ValueError, match="^points"):
        skerry.front(sample, points=1)
    with pytest.raises(TypeError, match="^instance"):
        skerry.front("trip.ttp")  # type: ignore[arg-type]
