#!/usr/bin/env python3
"""irace's target runner: solves once and prints a cost to minimise.

irace calls it with: CONFIGURATION_ID INSTANCE_ID SEED INSTANCE KEY=VALUE...
SKERRY names the program, and SKERRY_EVALUATIONS the budget of a solve.

Each KEY=VALUE goes to `--set`, except that `algorithm` chooses the algorithm, which is otherwise dsea.
The values of a repeated key are joined into one list, so that each member can be a parameter of irace:
`without=crossover without= without=reheat` switches two parts off.
"""

import json
import os
import subprocess
import sys

# Above any feasible cost. irace reads `Inf` as "reject this configuration for good", which would
# end the tuning on an instance where every run is late.
INFEASIBLE = 1e100


def command(seed: str, instance: str, settings: dict[str, str]) -> list[str]:
    """The solve for one configuration. One island unless `islands` is set, so the cores change nothing."""
    if "first" in settings and "second" in settings:
        settings["operators"] = json.dumps(
            [settings.pop("first"), settings.pop("second")]
        )
    return [
        os.environ.get("SKERRY", "skerry"),
        "solve",
        f"--algorithm={settings.pop('algorithm', 'dsea')}",
        "--islands=1",
        f"--evaluations={os.environ.get('SKERRY_EVALUATIONS', '1e6')}",
        f"--seed={seed}",
        "--json",
        *(f"--set={key}={value}" for key, value in settings.items()),
        "--",
        instance,
    ]


def main() -> None:
    if len(sys.argv) < 5 or not all("=" in pair for pair in sys.argv[5:]):
        sys.exit(__doc__)
    seed, instance, *pairs = sys.argv[3:]
    settings: dict[str, str] = {}
    for key, value in (pair.split("=", 1) for pair in pairs):
        settings[key] = ",".join(filter(None, [settings.get(key), value]))
    arguments = command(seed, instance, settings)
    try:
        solve = subprocess.run(arguments, capture_output=True, text=True, check=False)
    except OSError as error:
        sys.exit(f"{error}: put skerry on the PATH, or name it in SKERRY")
    # Exit code 1 is an answer that is infeasible.
    if solve.returncode not in (0, 1):
        sys.exit(solve.stderr or f"skerry ended with code {solve.returncode}")
    result = json.loads(solve.stdout)
    print(
        -result["objective"]
        if result["feasible"]
        else INFEASIBLE * (1 + result["violation"])
    )


if __name__ == "__main__":
    main()
