"""`skerry.study`."""

import os
import shutil
import signal
import sys
import threading
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import skerry

FILE = """
instances = ["trip.ttp"]
runs = 3
budget.evaluations = 2000
[[entrant]]
name = "=mine"
algorithm = "dsea1"
sweep = { mu = [0.25, 0.5] }
"""


@pytest.fixture(autouse=True)
def in_folder(sample_path: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    shutil.copy(sample_path, tmp_path / "trip.ttp")
    monkeypatch.chdir(tmp_path)


def of(*entrants: dict[str, Any], **keys: Any) -> dict[str, Any]:
    return {
        "instances": [Path("trip.ttp")],
        "runs": 3,
        "budget": {"evaluations": 2e3},
        "entrant": entrants,
    } | keys


def test_a_file_and_a_dictionary_give_the_tables_of_the_report() -> None:
    Path("study.toml").write_text(FILE)
    from_file = skerry.study("study.toml", out="one")
    entrant = {"name": "=mine", "algorithm": "dsea1", "sweep": {"mu": np.array([0.25, 0.5])}}
    from_dictionary = skerry.study(of(entrant, reference=None), out=Path("two"), jobs=1)
    assert from_file.summary == from_dictionary.summary
    assert from_file.summary["entrant"] == ["=mine[mu=0.25]", "=mine[mu=0.5]"]
    for name, columns in [("runs", from_file.runs), ("summary", from_file.summary)]:
        written = pd.read_csv(f"one/{name}.csv")
        pd.testing.assert_frame_equal(
            pd.DataFrame(columns).drop(columns="entrant"), written.drop(columns="entrant")
        )
    assert "=mine[mu=0.25]" in str(from_file) and "Study report" in from_file._repr_html_()


def test_instances_and_configs_may_be_objects(sample: skerry.Instance) -> None:
    Path("pair.toml").write_text('[[island]]\nalgorithm = "dsea1"\ncount = 2\n[migration]\ninterval = 100\n')
    config = {"island": [{"algorithm": "dsea1", "count": 2}], "migration": {"interval": 100}}
    from_files = skerry.study(of({"name": "pair", "config": "pair.toml"}), out="files")
    from_objects = skerry.study(of({"name": "pair", "config": config}, instances={"trip": sample}), out="one")
    assert from_objects.summary == from_files.summary and from_objects.members == from_files.members
    twins = [sample.replace(name="twin", rent=rent) for rent in (1, 2)]
    mixed = skerry.study(of({"config": config}, instances=["trip.ttp", *twins]), out="two")
    assert sorted(mixed.summary["instance"]) == ["trip", "twin", "twin-2"]


def test_an_edited_entrant_needs_rerun() -> None:
    first = skerry.study(of({"algorithm": "dsea1"}), out="out")
    assert skerry.study(of({"algorithm": "dsea1"}), out="out").runs == first.runs
    edited = of({"algorithm": "dsea1", "theta": 3})
    with pytest.raises(ValueError, match="rerun"):
        skerry.study(edited, out="out")
    assert skerry.study(edited, out="out", rerun="dsea1").runs["objective"] != first.runs["objective"]


def test_failed_runs_are_warned_of_and_counted() -> None:
    with pytest.warns(skerry.SkerryWarning, match="failed: it wrote no solution"):
        result = skerry.study(of({"command": [sys.executable, "-c", "", "{solution}"]}, runs=1), out="out")
    assert (result.summary["failed"], result.summary["mean"], result.runs["run"]) == ([1], [None], [])


def test_errors_name_their_cause() -> None:
    with pytest.raises(FileNotFoundError):
        skerry.study("none.toml", out="out")
    Path("study.toml").write_text(FILE.replace("dsea1", "dsae1"))
    with pytest.raises(ValueError, match="^study.toml: line 7: .*did you mean `dsea1`"):
        skerry.study("study.toml", out="out")
    with pytest.raises(ValueError, match="^unknown .*did you mean `runs`"):
        skerry.study(of({}, rusn=2), out="out")
    for value in (object(), float("inf")):
        with pytest.raises(ValueError, match="^study: it holds finite numbers"):
            skerry.study(of({"mu": value}), out="out")
    assert not Path("out").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="it looks at /proc")
def test_an_interrupt_ends_the_study_and_its_programs() -> None:
    def interrupt_once_started() -> None:
        for _ in range(6000):
            if Path("started").exists():
                break
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt_once_started).start()
    script = "echo $$ > number; mv number started; exec sleep 600"
    with pytest.raises(KeyboardInterrupt):
        skerry.study(of({"command": ["sh", "-c", script, "{solution}"]}, runs=1), out="out")
    assert not Path("/proc", Path("started").read_text().strip()).exists()
