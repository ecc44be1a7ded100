"""The SVPP instances through the search for voyages: `python -m benchmarks.svpp_voyages`.

A fuel rate with no price sends an instance to that search, and leaves the cost of each plan as it was.
"""

import argparse
import sys
from dataclasses import replace
from statistics import mean

from benchmarks.auto import Run
from benchmarks.svpp import Instance, instances, markdown_table, percent_above
from benchmarks.timing import timed_solve

SAILING_FUEL = 12.0


def run(instance: Instance, seconds: float, seed: int) -> Run:
    problem = instance.problem()
    vessels = {name: replace(vessel, sailing_fuel=SAILING_FUEL) for name, vessel in problem.vessels.items()}
    problem = replace(problem, vessels=vessels)
    assert problem.plans_voyages
    plan, taken = timed_solve(problem, seconds, seed)
    cost = instance.checked_cost(plan)
    above = percent_above(cost, instance.best_known)
    print(f"{instance.name}, seed {seed}: {cost:.2f}, {above:+.2f}%", file=sys.stderr, flush=True)
    return Run(cost, plan.gap, taken)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="instances; all by default")
    parser.add_argument("--seconds", type=float, default=5.0, help="the time limit")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    arguments = parser.parse_args()
    rows: list[list[object]] = []
    gaps = []
    for instance in instances(arguments.names):
        runs = [run(instance, arguments.seconds, seed) for seed in arguments.seeds]
        cost, longest = mean(each.cost for each in runs), max(each.seconds for each in runs)
        gaps.append(percent_above(cost, instance.best_known))
        rows.append([instance.name, instance.best_known, cost, f"{gaps[-1]:+.2f}%", f"{longest:.2f} s"])
    rows.append(["Mean", "", "", f"{mean(gaps):+.2f}%", ""])
    print(markdown_table(["Instance", "Best known", "Mean cost", "Against best known", "Longest"], rows))


if __name__ == "__main__":
    main()
