"""The thesis's methods on the one-product instances: `python -m benchmarks.thesis_methods`.

The targets allow 60 s a run. The default is shorter, which can only make them harder to meet.
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from benchmarks.svpp import Instance, instances, markdown_table, percent_above
from replanner import solve
from replanner.solvers.solve import prepare

MULTI_TRIP = ("milp", "rf-routes", "rf-2s", "alns", "alns-b")
METHODS = ("fifo", "single-trip", "milp-thesis", *MULTI_TRIP)
RF_2S_TARGET_PERCENT = 2.0


def run(instance: Instance, method: str, seconds: float) -> tuple[float, float]:
    """The checked cost, and the seconds taken, on one thread."""
    problem = instance.problem()
    prepare(method)
    began = time.perf_counter()
    plan = solve(problem, method, time_limit=seconds, threads=1)
    taken = time.perf_counter() - began
    return instance.checked_cost(plan), taken


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="instances; by default, those with one product")
    parser.add_argument("--seconds", type=float, default=15.0, help="the time limit of each run")
    parser.add_argument("--processes", type=int, default=2, help="how many runs go at once")
    arguments = parser.parse_args()
    chosen = [each for each in instances(arguments.names) if arguments.names or each.name.endswith("-P1")]
    with ProcessPoolExecutor(arguments.processes, get_context("spawn")) as pool:
        runs = {(i, m): pool.submit(run, i, m, arguments.seconds) for i in chosen for m in METHODS}
        results = {key: future.result() for key, future in runs.items()}

    cells = {key: f"{cost:,.2f} ({taken:.1f} s)" for key, (cost, taken) in results.items()}
    rows = [[i.name, i.thesis_rf_2s, *(cells[i, method] for method in METHODS)] for i in chosen]
    print(markdown_table(["Instance", "The thesis's rf-2s", *METHODS], rows))
    worst = max(percent_above(results[i, "rf-2s"][0], i.thesis_rf_2s) for i in chosen)
    beaten = sum(results[i, m][0] < results[i, "fifo"][0] for i in chosen for m in MULTI_TRIP)
    baseline = sum(results[i, "milp-thesis"][0] < results[i, "fifo"][0] for i in chosen)
    print(f"\nTime limit {arguments.seconds:g} s, one thread, seed 0.")
    print(f"rf-2s is at worst {worst:+.2f}% from the thesis's (target: {RF_2S_TARGET_PERCENT:+g}%).")
    print(
        f"The multi-trip methods beat fifo in {beaten} of {len(chosen) * len(MULTI_TRIP)} runs (target: all)."
    )
    print(f"The big-M baseline, milp-thesis, beats it in {baseline} of {len(chosen)}.")


if __name__ == "__main__":
    main()
