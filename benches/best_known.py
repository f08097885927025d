#!/usr/bin/env python3
"""Makes or improves an edition's table of best-known values, from the runs of studies.

    benches/best_known.py suite INSTANCES STUDY... [--solutions DIR]
    benches/best_known.py ttptw INSTANCES STUDY...

INSTANCES is the folder of `skerry generate`, and each STUDY one of `skerry study run --out`. The table is
configs/studies/published/EDITION.csv, and a value in it is replaced only by a better one. `skerry verify`
evaluates every new value's solution, and the suite's solutions are kept in benches/suite-solutions/.
Nothing is written unless every instance has a feasible value. Set SKERRY if `skerry` is not on the PATH.
"""

import argparse
import csv
import hashlib
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent


class Candidate(NamedTuple):
    """A file with a solution, and where that came from."""

    file: Path
    source: str


def read_rows(path: Path) -> dict[str, dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return {row["instance"]: row for row in csv.DictReader(file)}


def best_runs(studies: list[Path]) -> dict[str, Candidate]:
    """The best feasible run on each instance, by the instance's fingerprint."""
    best: dict[str, tuple[float, Candidate]] = {}
    for study in studies:
        files = sorted(study.glob("runs/*/*/[0-9]*.json"))
        if not files:
            sys.exit(f"{study}: no runs are stored here")
        for file in files:
            run = json.loads(file.read_text(encoding="utf-8"))
            origin = run["origin"]
            so_far = best.get(origin["fingerprint"])
            if run.get("feasible") and (so_far is None or run["objective"] > so_far[0]):
                limits = [f"{most:g} {unit}" for unit, most in origin["budget"].items() if most]
                threads = "1 thread" if origin["threads"] == 1 else f"{origin['threads']} threads"
                source = (
                    f"Entrant {origin['entrant']} under Skerry {origin['version']}; "
                    f"{' or '.join(limits)} on {threads}"
                )
                best[origin["fingerprint"]] = run["objective"], Candidate(file, source)
    return {fingerprint: candidate for fingerprint, (_, candidate) in best.items()}


def verified(instance: Path, candidates: list[Candidate]) -> Iterator[tuple[float, Candidate]]:
    """The feasible candidates, each after its objective."""
    for candidate in candidates:
        command = [os.environ.get("SKERRY", "skerry"), "verify", "--json", str(instance), str(candidate.file)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode == 0:
            yield json.loads(done.stdout)["objective"], candidate
        elif done.returncode != 1:
            sys.exit(done.stderr.strip())


def as_two_lists(file: Path) -> str:
    """A solution file's text, or the tour and items of a run's file."""
    text = file.read_text(encoding="utf-8")
    if not text.startswith("{"):
        return text
    run = json.loads(text)
    return "".join(json.dumps(run[key], separators=(",", ":")) + "\n" for key in ("tour", "items"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("edition", choices=["suite", "ttptw"])
    parser.add_argument("instances", type=Path)
    parser.add_argument("studies", type=Path, nargs="*")
    parser.add_argument("--solutions", type=Path, metavar="DIR", help="further solutions, as INSTANCE.txt")
    parser.add_argument("--source", default="The trip behind the windows", help="where those come from")
    arguments = parser.parse_args()

    table = ROOT / f"configs/studies/published/{arguments.edition}.csv"
    rows = read_rows(table) if table.exists() else {}
    runs = best_runs(arguments.studies)
    edition = read_rows(ROOT / f"tests/editions/{arguments.edition}-1.csv")
    solutions = {}
    for name, listed in edition.items():
        instance, fingerprint = arguments.instances / f"{name}.ttp", listed["fingerprint"]
        if not instance.is_file() or hashlib.sha256(instance.read_bytes()).hexdigest() != listed["sha256"]:
            sys.exit(f"{instance}: it is missing, or is not the fixed edition's file")
        candidates = [runs[fingerprint]] if fingerprint in runs else []
        if arguments.solutions and (file := arguments.solutions / f"{name}.txt").exists():
            candidates.append(Candidate(file, arguments.source))
        for objective, (file, source) in verified(instance, candidates):
            if name not in rows or objective > float(rows[name]["best"]):
                rows[name] = {
                    "instance": name,
                    "fingerprint": fingerprint,
                    "best": repr(objective),
                    "source": source,
                }
                solutions[name] = as_two_lists(file)
    if missing := [name for name in edition if name not in rows]:
        sys.exit(f"nothing was written, because no solution is feasible on {', '.join(missing)}")

    if arguments.edition == "suite":
        kept = ROOT / "benches/suite-solutions"
        kept.mkdir(exist_ok=True)
        for name, text in solutions.items():
            (kept / f"{name}.txt").write_text(text, encoding="utf-8")
    with table.open("w", encoding="utf-8", newline="") as sheet:
        writer = csv.DictWriter(sheet, ["instance", "fingerprint", "best", "source"], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows[name] for name in edition)
    print(f"{table}: {len(solutions)} of {len(edition)} values are new")


if __name__ == "__main__":
    main()
