#!/usr/bin/env python3
"""Average ranks by the rule of the paper's section 7.1, from a study's summary.csv.

On each instance the entrants are ranked by mean objective, feasible or not, and ties share the
best rank. Means are rounded to two decimals first, as the paper prints them.
"""

import argparse
import csv
import re
from collections import defaultdict
from pathlib import Path
from statistics import mean


def read_means(summary: Path, entrants: list[str]) -> dict[str, list[float]]:
    """The entrants' means on each instance where all of them have one."""
    means: dict[str, dict[str, float]] = defaultdict(dict)
    with summary.open(newline="", encoding="utf-8-sig") as rows:
        for row in csv.DictReader(rows):
            if row["mean"]:
                means[row["instance"]][row["entrant"]] = round(float(row["mean"]), 2)
    return {
        instance: [found[entrant] for entrant in entrants]
        for instance, found in means.items()
        if all(entrant in found for entrant in entrants)
    }


def ranks(means: list[float]) -> list[int]:
    """1 for the highest mean; equals share the best of their places."""
    return [1 + sum(other > own for other in means) for own in means]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("summary", type=Path)
    parser.add_argument("entrants", nargs="*", default=["dsea1", "dsea2", "dsea3"])
    parser.add_argument(
        "--instances",
        default="",
        metavar="REGEX",
        help="only the instances whose names begin with a match",
    )
    arguments = parser.parse_args()
    try:
        chosen = re.compile(arguments.instances)
    except re.error as cause:
        parser.error(f"--instances: {cause}")
    table = [
        ranks(means)
        for instance, means in read_means(arguments.summary, arguments.entrants).items()
        if chosen.match(instance)
    ]
    if not table:
        parser.error("no chosen instance has a mean for all of these entrants")
    print(
        f"{len(table)} instances\n\n| Entrant | Average rank | First on |\n|---|---|---|"
    )
    for entrant, places in zip(
        arguments.entrants, zip(*table, strict=True), strict=True
    ):
        print(f"| {entrant} | {mean(places):.2f} | {places.count(1)} |")


if __name__ == "__main__":
    main()
