"""`auto` on generated problems of the largest public size, ten times that, and four weeks of it.

`python -m benchmarks.growth`. Each goes through the commands, so memory is that of a whole `solve`.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

from benchmarks.svpp import markdown_table, percent_above
from replanner import read, solve
from replanner.solvers.solve import prepare
from tests.support.daemon_process import PSVPLAN

CASES = (("Largest public size", 1, 1), ("Ten times", 10, 1), ("Four weeks", 1, 4))


def measure(folder: Path, scale: int, weeks: int, seconds: float) -> list[object]:
    sizes = {"installations": 120 * scale, "routes": 23 * scale, "vessels": 36 * scale, "weeks": weeks}
    options = [f"--{name}={size}" for name, size in sizes.items()]
    subprocess.run([*PSVPLAN, "generate", *options, f"--out={folder}"], check=True, capture_output=True)
    problem = read(folder)
    fifo = solve(problem, "fifo", iterations=1)
    began = time.perf_counter()
    with (folder / "plan.json").open("wb") as output:
        command = subprocess.Popen(
            [*PSVPLAN, "solve", folder, f"--time-limit={seconds}", "--json"], stdout=output
        )
        _, status, usage = os.wait4(command.pid, 0)
    taken = time.perf_counter() - began
    if status:
        raise SystemExit("solve failed")
    cost = json.loads((folder / "plan.json").read_bytes())["cost"]
    return [
        *(f"{len(items):,}" for items in (problem.trips, problem.vessels, problem.orders)),
        *(f"{seconds:g} s", f"{taken:.1f} s", f"{-percent_above(cost, fifo.cost):.2f}%"),
        f"{usage.ru_maxrss / 1024:,.0f} MB",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1.0, help="the limit at the public size")
    seconds = parser.parse_args().seconds
    prepare("auto")
    rows = []
    for name, scale, weeks in CASES:
        with tempfile.TemporaryDirectory() as folder:
            rows.append([name, *measure(Path(folder), scale, weeks, seconds * scale * weeks)])
    header = ["Problem", "Trips", "Vessels", "Orders", "Limit", "Whole command", "Gain over FIFO", "Memory"]
    print(markdown_table(header, rows))


if __name__ == "__main__":
    main()
