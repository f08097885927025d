import doctest
import html
import json
import multiprocessing
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import skerry

Command = Callable[..., subprocess.CompletedProcess[str]]
# Only a test that fails waits for this limit, and then finds `stopped_by == "time"`.
LONG: dict[str, Any] = {"time": 60, "islands": 1}


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, []),
        (
            {"algorithm": ["dsea1", "dsea2"], "parameters": {"mu": np.float32(0.25)}},
            ["--algorithm=dsea1,dsea2", "--set=mu=0.25"],
        ),
    ],
)
def test_the_answer_is_the_command_lines(
    sample: skerry.Instance, sample_path: Path, command: Command, options: dict[str, Any], flags: list[str]
) -> None:
    ours = skerry.solve(sample, evaluations=2e5, islands=2, seed=7, threads=1, **options)
    theirs = json.loads(
        command("solve", sample_path, "--evaluations=2e5", "--islands=2", "--seed=7", "--json", *flags).stdout
    )
    assert (ours.objective, ours.config, ours.evaluations) == (theirs["objective"], theirs["config"], 200_000)
    assert ((ours.tour + 1).tolist(), (ours.items + 1).tolist()) == (theirs["tour"], theirs["items"])


def test_a_results_config_repeats_it_as_a_dictionary_or_a_file(
    sample: skerry.Instance, tmp_path: Path
) -> None:
    first = skerry.solve(sample, evaluations=20_000, algorithm="dsea1", parameters={"operators": ["topo"]})
    (tmp_path / "run.json").write_text(first.to_json())
    for config in (first.config, tmp_path / "run.json"):
        again = skerry.solve(sample, config=config)
        assert (again.seed, again.tour.tolist()) == (first.seed, first.tour.tolist())


def test_a_result_has_a_trace_and_a_report_and_pickles(sample: skerry.Instance) -> None:
    result = pickle.loads(pickle.dumps(skerry.solve(sample, evaluations=100_000, islands=2, seed=1)))
    trace = pd.DataFrame(result.trace)
    assert set(trace["island"]) == {0, 1} and trace["seconds"].is_monotonic_increasing
    assert trace[trace["violation"] == 0]["objective"].max() == pytest.approx(result.objective)
    assert result.instance == sample and len(pd.DataFrame(result.timetable)) == 31
    assert "<svg" in result.report and html.escape(result.report) in result._repr_html_()


@pytest.mark.filterwarnings("ignore::skerry.SkerryWarning")
def test_the_answer_is_never_worse_than_the_start(sample: skerry.Instance, tmp_path: Path) -> None:
    good = skerry.solve(sample, evaluations=100_000, seed=1, islands=1)
    good.write(tmp_path / "good.txt")
    assert skerry.solve(sample, evaluations=1).tour.tolist() != good.tour.tolist()
    for start in (good, (good.tour, good.items), tmp_path / "good.txt"):
        assert skerry.solve(sample, evaluations=1, start=start).objective == good.objective
    assert skerry.solve(sample, evaluations=1, start=good.tour).feasible


@pytest.mark.filterwarnings("ignore::skerry.SkerryWarning")
def test_several_starts_are_merged_as_by_the_command(
    sample: skerry.Instance, sample_path: Path, command: Callable[..., Any], tmp_path: Path
) -> None:
    a, b = (skerry.solve(sample, evaluations=3000, seed=seed, islands=1) for seed in (1, 2))
    a.write(tmp_path / "a.txt")
    b.write(tmp_path / "b.txt")
    flags = ["--start", tmp_path / "a.txt", "--start", tmp_path / "b.txt", "--evaluations=3e4", "--seed=1"]
    printed = json.loads(command("solve", sample_path, *flags, "--islands=1", "--json").stdout)
    forms: list[Any] = [[a, b], (a, b), [tmp_path / "a.txt", (b.tour, b.items)]]
    for start in forms:
        merged = skerry.solve(sample, start=start, evaluations=3e4, seed=1, islands=1)
        assert (merged.objective, merged.islands) == (printed["objective"], printed["islands"])
    poor = list(range(30))
    forms = [[poor, a.tour], [a.tour, poor]]
    for start in forms:
        assert skerry.solve(sample, start=start, evaluations=1).tour.tolist() == a.tour.tolist()
    assert skerry.solve(sample, start=[a.tour, a.items], evaluations=1).objective == a.objective


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("evaluations", 0, "evaluations"),
        ("evaluations", 1.5, "evaluations"),
        ("time", float("nan"), "time"),
        ("seed", -1, "seed"),
        ("threads", 0, "threads"),
        ("islands", 0, "islands"),
        ("algorithm", "dsae1", "algorithm.*dsea1"),
        ("parameters", {"heat": -1}, "heat"),
        ("config", {"sede": 1}, "sede"),
        ("start", [0, 1], "start: tour: city 2"),
    ],
)
def test_a_bad_option_is_named(sample: skerry.Instance, name: str, value: Any, message: str) -> None:
    with pytest.raises(ValueError, match=message):
        skerry.solve(sample, **{name: value})


def test_a_target_or_a_stall_ends_the_search(sample: skerry.Instance) -> None:
    assert skerry.solve(sample, target=-1e9, **LONG).stopped_by == "target"
    assert skerry.solve(sample, stall_evaluations=1e5, **LONG).stopped_by == "stalled"


def test_other_threads_run_during_a_solve(sample: skerry.Instance) -> None:
    # With no switching, the other thread gets the GIL only if the solve gives it up.
    go, ran, interval = threading.Event(), threading.Event(), sys.getswitchinterval()

    def run() -> None:
        go.wait()
        ran.set()

    other = threading.Thread(target=run)
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        assert skerry.solve(sample, progress=lambda _: ran.is_set(), **LONG).stopped_by == "interrupted"
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_progress_is_reported_until_it_returns_true(sample: skerry.Instance) -> None:
    seen: list[skerry.Progress] = []

    def progress(now: skerry.Progress) -> object:
        seen.append(now)
        return len(seen) == 3 or 80

    result = skerry.solve(sample, progress=progress, **LONG)
    assert (len(seen), result.stopped_by) == (3, "interrupted")
    assert 0 < seen[0].evaluations <= seen[2].evaluations <= result.evaluations


def test_progress_has_the_best_solution_and_stays_a_tuple_of_five(sample: skerry.Instance) -> None:
    seen: list[skerry.Progress] = []

    def progress(now: skerry.Progress) -> bool:
        seen.append(now)
        return len(seen) == 3

    result = skerry.solve(sample, progress=progress, **LONG)
    for now in seen:
        _, _, objective, _, feasible = now
        assert now.solution.objective == pytest.approx(objective) and now.solution.feasible == feasible
    assert seen[-1].solution.instance is result.instance
    assert repr(seen[0]).startswith("Progress(seconds=")


def test_an_exception_in_progress_carries_the_result(sample: skerry.Instance) -> None:
    with pytest.raises(ZeroDivisionError) as caught:
        skerry.solve(sample, progress=lambda _: 1 / 0, **LONG)
    assert vars(caught.value)["result"].stopped_by == "interrupted"


def test_ctrl_c_returns_the_best_solution_or_raises_with_it(sample: skerry.Instance) -> None:
    threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.warns(skerry.SkerryWarning, match="interrupted"):
        result = skerry.solve(sample, **LONG)
    assert result.stopped_by == "interrupted" and result.evaluations > 0
    with pytest.raises(KeyboardInterrupt) as caught:
        skerry.solve(
            sample, progress=lambda _: signal.raise_signal(signal.SIGINT), raise_on_interrupt=True, **LONG
        )
    assert vars(caught.value)["result"].stopped_by == "interrupted"


def eventually(holds: Callable[[], bool]) -> None:
    for _ in range(20_000):
        if holds():
            return
        time.sleep(0.005)
    pytest.fail("the awaited condition never held")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_lkh_and_its_files_do_not_outlive_a_terminated_worker(
    sample: skerry.Instance, tmp_path: Path
) -> None:
    program, notes = tmp_path / "LKH", tmp_path / "LKH.notes"
    program.write_text('#!/bin/sh\necho "$$ $PWD" > "$0.new"; mv "$0.new" "$0.notes"; exec sleep 600\n')
    program.chmod(0o755)
    options = {"algorithm": "lkh3", "parameters": {"program": program}, "evaluations": 1000, "islands": 1}
    worker = multiprocessing.get_context("spawn").Process(target=skerry.solve, args=[sample], kwargs=options)
    worker.start()
    eventually(notes.exists)
    worker.terminate()
    worker.join()
    process, folder = notes.read_text().strip().split(" ", 1)
    # A zombie has no executable.
    eventually(lambda: not Path(folder).exists() and not Path(f"/proc/{process}/exe").exists())


def test_the_command_has_its_exit_codes_and_needs_no_numpy(command: Command) -> None:
    assert command("--version").stdout.split() == ["skerry", skerry.__version__]
    missing = command("solve", "none.ttp")
    assert missing.returncode == 2 and "none.ttp" in missing.stderr
    subprocess.run(
        [sys.executable, "-c", "import sys, skerry.__main__; assert 'numpy' not in sys.modules"], check=True
    )


def test_the_packages_example() -> None:
    assert doctest.testmod(skerry) == (0, 4)
