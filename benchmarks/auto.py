"""The cost of `auto`'s plans on the public instances: `python -m benchmarks.auto --seconds 1 5 60`."""

import argparse
import sys
import time
from statistics import mean
from typing import NamedTuple

from benchmarks.svpp import Instance, instances, markdown_table, percent_above
from replanner import solve
from replanner.solvers.solve import prepare

HALF_CENT = 0.005
"""The tolerance in comparing with the published costs, which have two decimals."""


class Run(NamedTuple):
    cost: float
    gap: float | None
    seconds: float


def run(instance: Instance, seconds: float, seed: int) -> Run:
    problem, began = instance.problem(), time.perf_counter()
    plan = solve(problem, time_limit=seconds, seed=seed)
    taken = time.perf_counter() - began
    result = Run(instance.checked_cost(plan), plan.gap, taken)
    print(f"{instance.name} {seconds:g} s, seed {seed}: {result}", file=sys.stderr, flush=True)
    return result


def summary(seconds: float, runs: dict[Instance, list[Run]]) -> list[object]:
    costs = {instance: mean(run.cost for run in own) for instance, own in runs.items()}
    gaps = [run.gap for own in runs.values() for run in own]
    proven = [instance for instance in costs if instance.optimal]
    return [
        f"{seconds:g} s",
        f"{mean(percent_above(cost, instance.thesis_best) for instance, cost in costs.items()):+.2f}%",
        f"{mean(percent_above(cost, instance.best_known) for instance, cost in costs.items()):+.2f}%",
        sum(cost > instance.thesis_best + HALF_CENT for instance, cost in costs.items()),
        f"{sum(costs[instance] <= instance.best_known + HALF_CENT for instance in proven)} of {len(proven)}",
        f"{mean(known):.2%}" if len(known := [gap for gap in gaps if gap is not None]) == len(gaps) else "",
        f"{max(run.seconds for own in runs.values() for run in own):.2f} s",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="instances; all by default")
    parser.add_argument("--seconds", type=float, nargs="+", default=[1.0, 5.0], help="time limits")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    arguments = parser.parse_args()
    chosen = instances(arguments.names)
    prepare("auto")
    results: dict[float, dict[Instance, list[Run]]] = {}
    for seconds in arguments.seconds:
        results[seconds] = {instance: [] for instance in chosen}
        for seed in arguments.seeds:
            for instance in chosen:
                results[seconds][instance].append(run(instance, seconds, seed))
    header = ["Limit", "Against thesis", "Against best known", "Above thesis", "Optima", "Gap", "Longest"]
    print(markdown_table(header, [summary(seconds, runs) for seconds, runs in results.items()]), end="\n\n")
    rows = (
        [instance.name, instance.thesis_best, instance.best_known]
        + [mean(run.cost for run in runs[instance]) for runs in results.values()]
        for instance in chosen
    )
    print(
        markdown_table(["Instance", "Thesis", "Best known", *(f"{seconds:g} s" for seconds in results)], rows)
    )


if __name__ == "__main__":
    main()
