"""The default solver against PyVRP on a model that both can state: prizes, windows and an end.

python benches/against_pyvrp.py target/release/skerry [SECONDS]

Each solver gets one thread for the same time, and the two run side by side. Skerry's time includes
reading the file, and PyVRP's leaves out building its model. It was written for PyVRP 0.14.
"""

import json
import math
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

SIDE = 10_000
SERVICE = 100


@dataclass
class Round:
    """The first stop is home, the last is the end, and all others are optional. A unit of time costs 1."""

    points: list[tuple[int, int]]
    prizes: list[int]
    windows: list[tuple[int, int]]
    shift: int


def draw(stops: int, window_share: float, seed: int) -> Round:
    """The shift allows about half of the stops. Each window takes `window_share` of it."""
    rng = random.Random(f"{stops} {window_share} {seed}")
    leg = SIDE / math.sqrt(stops)
    shift = int(0.4 * stops * (leg + SERVICE))
    width = int(window_share * shift)
    openings = [rng.randint(0, shift - width) for _ in range(stops)]
    return Round(
        points=[(rng.randrange(SIDE), rng.randrange(SIDE)) for _ in range(stops)],
        prizes=[rng.randint(1, int(20 * leg)) for _ in range(stops)],
        windows=[(opening, opening + width) for opening in openings],
        shift=shift,
    )


def as_file(trip: Round) -> str:
    stops = len(trip.points)
    optional = range(1, stops - 1)
    lines = [
        f"DIMENSION: {stops}",
        "NUMBER OF ITEMS: 0",
        "CAPACITY OF KNAPSACK: 0",
        "MIN SPEED: 1",
        "MAX SPEED: 1",
        "RENTING RATIO: 1",
        f"RETURN DEADLINE: {trip.shift}",
        f"END CITY: {stops}",
        "EDGE_WEIGHT_TYPE: CEIL_2D",
        "NODE_COORD_SECTION",
        *(f"{city + 1} {x} {y}" for city, (x, y) in enumerate(trip.points)),
        "TIME_WINDOW_SECTION",
        *(f"{city + 1} {trip.windows[city][0]} {trip.windows[city][1]}" for city in optional),
        "SERVICE_TIME_SECTION",
        *(f"{city + 1} {SERVICE}" for city in optional),
        "OPTIONAL_SECTION",
        *(f"{city + 1} {trip.prizes[city]}" for city in optional),
    ]
    return "\n".join(lines) + "\n"


def by_pyvrp(trip: Round, seconds: float, seed: int) -> float:
    """The prizes less the trip's time, or minus infinity if the answer is late."""
    points = np.array(trip.points, dtype=float)
    times = np.ceil(np.linalg.norm(points[:, None] - points[None, :], axis=2)).astype(np.int64)
    last = len(points) - 1
    clients = [
        pyvrp.Client(
            location=city,
            service_duration=SERVICE,
            tw_early=trip.windows[city][0],
            tw_late=trip.windows[city][1],
            prize=trip.prizes[city],
            required=False,
        )
        for city in range(1, last)
    ]
    vehicle = pyvrp.VehicleType(
        end_depot=1, tw_late=trip.shift, start_late=0, unit_distance_cost=0, unit_duration_cost=1
    )
    locations = [pyvrp.Location(x, y) for x, y in trip.points]
    depots = [pyvrp.Depot(location=0), pyvrp.Depot(location=last)]
    data = pyvrp.ProblemData(locations, clients, depots, [vehicle], [times], [times])
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    return float(best.prizes() - best.duration()) if best.is_feasible() else -math.inf


def compare(binary: str, trip: Round, seconds: float, seed: int) -> tuple[float, float]:
    """Skerry's objective and PyVRP's."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "round.ttp"
        path.write_text(as_file(trip))
        flags = [f"--time={seconds}", "--threads=1", "--islands=1", f"--seed={seed}", "--json"]
        with subprocess.Popen([binary, "solve", path, *flags], stdout=subprocess.PIPE) as solve:
            theirs = by_pyvrp(trip, seconds, seed)
            result = json.loads(solve.communicate()[0])
    return result["objective"] if result["feasible"] else -math.inf, theirs


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    seconds = float(sys.argv[2]) if len(sys.argv) > 2 else 5.0
    print("stops  window  seed     Skerry      PyVRP   ratio")
    for stops in (100, 300, 1000):
        for share in (0.05, 0.3, 1.0):
            for seed in (1, 2):
                ours, theirs = compare(sys.argv[1], draw(stops, share, seed), seconds, seed)
                print(
                    f"{stops:5} {share:7.0%} {seed:5} {ours:10.0f} {theirs:10.0f} {ours / theirs:7.3f}",
                    flush=True,
                )


if __name__ == "__main__":
    main()
