"""What free itineraries save on a generated week, and at ten times its size.

`python -m benchmarks.free_week`. A seed draws a base and seeds its solves. Each solve has a process of its
own, whose peak memory includes reading the tables. Cost is refusals, delays, fuel and hire.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from benchmarks.svpp import markdown_table, percent_above
from benchmarks.timing import task_at, timed_solve
from replanner.model import VOYAGE_RULES
from replanner.solvers.solve import prepare
from tests.support.daemon_process import PSVPLAN

INSTALLATIONS, VESSELS = 120, 36
SCALES = {"week": 1, "tenfold": 10}

Case = tuple[str, float]
"""Itineraries, and a time limit."""


class Run(NamedTuple):
    cost: float
    orders: int
    seconds: float
    peak_megabytes: float


def measure(folder: Path, seconds: float, seed: int) -> Run:
    problem = task_at(folder).problem
    plan, taken = timed_solve(problem, seconds, seed)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Run(plan.cost + plan.voyage_cost, len(problem.orders), taken, peak)


def run(scale: int, case: Case, seed: int, processes: ProcessPoolExecutor) -> Run:
    itineraries, seconds = case
    sizes = [f"--installations={INSTALLATIONS * scale}", f"--vessels={VESSELS * scale}"]
    with tempfile.TemporaryDirectory() as folder:
        options = [*sizes, f"--itineraries={itineraries}", f"--seed={seed}", f"--out={folder}"]
        subprocess.run([*PSVPLAN, "generate", *options], check=True, stdout=subprocess.DEVNULL)
        result = processes.submit(measure, Path(folder), seconds, seed).result()
    print(f"x{scale}, {itineraries}, {seconds:g} s, seed {seed}: {result}", file=sys.stderr, flush=True)
    return result


def table(runs: dict[Case, list[Run]], fixed: Case, longest_free: Case) -> str:
    """Percentages compare plans for the same base. Each seed's follows their mean."""

    def against(own: list[Run], reference: Case, sign: int) -> str:
        pairs = zip(own, runs[reference], strict=True)
        shares = [sign * percent_above(ours.cost, theirs.cost) for ours, theirs in pairs]
        each = ", ".join(f"{share:.2f}" for share in shares)
        return "" if own is runs[reference] else f"{mean(shares):.2f}% ({each})"

    rows = (
        [
            *(itineraries, f"{seconds:g} s", f"{mean(each.orders for each in own):,.0f}"),
            f"{mean(each.cost for each in own):,.0f}",
            *(against(own, fixed, -1), against(own, longest_free, 1)),
            f"{max(each.seconds for each in own):.2f} s",
            f"{max(each.peak_megabytes for each in own):,.0f} MB",
        ]
        for (itineraries, seconds), own in runs.items()
    )
    header = ["Itineraries", "Limit", "Orders", "Cost", "Gain over fixed"]
    return markdown_table([*header, f"Above free at {longest_free[1]:g} s", "Longest", "Memory"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=SCALES, help="one size; both by default")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--fixed-seconds", type=float, default=60.0)
    parser.add_argument("--free-seconds", type=float, nargs="+", default=[1.0, 5.0, 60.0])
    parser.add_argument("--tenfold-fixed-seconds", type=float, default=120.0)
    parser.add_argument("--tenfold-free-seconds", type=float, nargs="+", default=[10.0])
    arguments = parser.parse_args()
    limits = {
        "week": (arguments.fixed_seconds, arguments.free_seconds),
        "tenfold": (arguments.tenfold_fixed_seconds, arguments.tenfold_free_seconds),
    }
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as processes:
        # Compiled elsewhere, since a child's peak memory starts from its parent's.
        processes.submit(prepare, "auto", VOYAGE_RULES).result()
        for size in [arguments.only] if arguments.only else SCALES:
            scale, (fixed_seconds, free_seconds) = SCALES[size], limits[size]
            cases = [("fixed", fixed_seconds), *(("free", seconds) for seconds in sorted(free_seconds))]
            runs = {case: [run(scale, case, seed, processes) for seed in arguments.seeds] for case in cases}
            print(f"{INSTALLATIONS * scale:,} installations and {VESSELS * scale} vessels:\n")
            print(table(runs, cases[0], cases[-1]), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
