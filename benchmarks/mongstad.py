"""The cost of `auto`'s voyages on the Mongstad instances: `python -m benchmarks.mongstad`."""

import argparse
import json
import subprocess
import sys
import time
from statistics import mean
from typing import NamedTuple

from benchmarks.mongstad_instances import START, Instance, instances
from benchmarks.svpp import markdown_table, percent_above
from benchmarks.timing import timed_solve
from replanner.model import VOYAGE_RULES
from replanner.solvers.solve import prepare
from tests.support.daemon_process import PSVPLAN


class Run(NamedTuple):
    cost: float
    seconds: float


Runs = dict[Instance, dict[int, Run]]
"""By instance and seed."""


def in_process(instance: Instance, seconds: float, seed: int, threads: int = 2) -> Run:
    task = instance.task()
    plan, taken = timed_solve(task.problem, seconds, seed, threads)
    return Run(instance.checked_cost(task.document(plan)), taken)


def by_command(instance: Instance, seconds: float, seed: int) -> Run:
    """Its seconds are those of the whole command."""
    options = [f"--start={START}", f"--time-limit={seconds}", f"--seed={seed}", "--json"]
    began = time.perf_counter()
    output = subprocess.check_output([*PSVPLAN, "solve", instance.folder, *options])
    taken = time.perf_counter() - began
    return Run(instance.checked_cost(json.loads(output)), taken)


def mean_cost(by_seed: dict[int, Run]) -> float:
    return mean(run.cost for run in by_seed.values())


def mean_above_best_known(runs: Runs) -> float:
    return mean(percent_above(mean_cost(own), instance.best_known) for instance, own in runs.items())


SUMMARY_HEADER = ("Against best known", "Against published", "Worst instance", "Worst run", "Longest")


def summary(runs: Runs) -> list[str]:
    """The worst are against the best known, and an instance counts with the mean of its seeds."""
    worst, name = max((percent_above(mean_cost(own), i.best_known), i.name) for i, own in runs.items())
    worst_run, run_name = max(
        (percent_above(run.cost, instance.best_known), f"{instance.name}, seed {seed}")
        for instance, own in runs.items()
        for seed, run in own.items()
    )
    return [
        f"{mean_above_best_known(runs):+.3f}%",
        f"{mean(percent_above(mean_cost(own), instance.published) for instance, own in runs.items()):+.3f}%",
        f"{worst:+.2f}% ({name})",
        f"{worst_run:+.2f}% ({run_name})",
        f"{max(run.seconds for own in runs.values() for run in own.values()):.2f} s",
    ]


def instance_row(instance: Instance, by_seed: dict[int, Run]) -> list[object]:
    cost, worst = mean_cost(by_seed), max(run.cost for run in by_seed.values())
    pairs = (cost, instance.best_known), (cost, instance.published), (worst, instance.best_known)
    return [instance.name, instance.best_known, cost, *(f"{percent_above(*pair):+.2f}%" for pair in pairs)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="instances, or patterns such as '27-*'; all by default")
    parser.add_argument("--seconds", type=float, default=1.0, help="the time limit")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--command", action="store_true", help="run `psvplan solve` for each plan")
    arguments = parser.parse_args()
    runs: Runs = {instance: {} for instance in instances(arguments.names)}
    solver = by_command if arguments.command else in_process
    prepare("auto", VOYAGE_RULES)
    for instance, own in runs.items():
        for seed in arguments.seeds:
            own[seed] = run = solver(instance, arguments.seconds, seed)
            above = percent_above(run.cost, instance.best_known)
            print(f"{instance.name}, seed {seed}: {run.cost:.2f}, {above:+.2f}%", file=sys.stderr, flush=True)
    header = ["Instance", "Best known", "Mean cost", "Against best known", "Against published", "Worst run"]
    print(markdown_table(header, (instance_row(*each) for each in runs.items())), end="\n\n")
    print(markdown_table(["Limit", *SUMMARY_HEADER], [[f"{arguments.seconds:g} s", *summary(runs)]]))


if __name__ == "__main__":
    main()
