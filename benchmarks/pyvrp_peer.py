"""`auto` beside PyVRP on the Mongstad instances, on one core each: `python -m benchmarks.pyvrp_peer`.

Needs the `bench` extra, Linux and two cores. psvplan's clock covers all of `solve`. PyVRP's leaves out the
building of its models, the choice of the best speeds for its voyages, and a short run of its second model,
whose plan counts where it is cheaper.
"""

import argparse
import csv
import os
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from multiprocessing import get_context
from pathlib import Path

from benchmarks.cost_plot import plot_gaps
from benchmarks.mongstad import SUMMARY_HEADER, Run, Runs, in_process, mean_above_best_known, summary
from benchmarks.mongstad_instances import Instance, instances
from benchmarks.pyvrp_model import PyvrpModel, at_best_speeds
from benchmarks.svpp import markdown_table
from daemon.cli.solving.solve_input import Task
from replanner.model import VOYAGE_RULES
from replanner.solvers.solve import prepare

PLOT = Path(__file__).parents[1] / "docs" / "images" / "pyvrp.svg"
COLUMNS = ("solver", "limit", "instance", "seed", "cost", "seconds")
SECOND_MODEL_SHARE = 0.1


def run_psvplan(instance: Instance, seconds: float, seed: int) -> Run:
    return in_process(instance, seconds, seed, threads=1)


def run_pyvrp(instance: Instance, seconds: float, seed: int) -> Run:
    task = instance.task()
    voyages, taken = PyvrpModel(task.problem).solve(seconds, seed)
    shared, _ = PyvrpModel(task.problem, by_order=True).solve(SECOND_MODEL_SHARE * seconds, seed)
    retimed = (at_best_speeds(task.problem, own) for own in (voyages, shared))
    costs = (instance.checked_cost(Task(fixed, task.now).document(plan)) for fixed, plan in retimed)
    return Run(min(costs), taken)


SOLVERS = {"psvplan": run_psvplan, "PyVRP": run_pyvrp}


def settle_on(core: int) -> None:
    os.sched_setaffinity(0, {core})
    prepare("auto", VOYAGE_RULES)


def race(chosen: list[Instance], seeds: Mapping[float, list[int]]) -> Iterator[tuple[object, ...]]:
    """A row of COLUMNS for each run. The two work on one case at a time, so both meet the same load."""
    if len(cores := sorted(os.sched_getaffinity(0))) < len(SOLVERS):
        raise SystemExit("each solver needs a core of its own")
    prepare("auto", VOYAGE_RULES)
    with ExitStack() as stack:
        processes = {
            solver: stack.enter_context(ProcessPoolExecutor(1, get_context("spawn"), settle_on, (core,)))
            for solver, core in zip(SOLVERS, cores, strict=False)
        }
        for limit, instance, seed in ((t, i, seed) for t in seeds for i in chosen for seed in seeds[t]):
            runs = {name: processes[name].submit(run, instance, limit, seed) for name, run in SOLVERS.items()}
            for solver, run in runs.items():
                yield solver, limit, instance.name, seed, run.result().cost, round(run.result().seconds, 4)


def record(rows: Iterator[tuple[object, ...]], path: Path) -> None:
    with path.open("w", buffering=1, newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(COLUMNS)
        for row in rows:
            writer.writerow(row)
            print(*row, file=sys.stderr, flush=True)


def recorded(path: Path) -> dict[tuple[float, str], Runs]:
    """By time limit and solver."""
    known = {instance.name: instance for instance in instances()}
    results: dict[tuple[float, str], Runs] = {}
    with path.open(newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            runs = results.setdefault((float(row["limit"]), row["solver"]), {})
            run = Run(float(row["cost"]), float(row["seconds"]))
            runs.setdefault(known[row["instance"]], {})[int(row["seed"])] = run
    return results


def report(results: Mapping[tuple[float, str], Runs], plot: Path) -> None:
    rows = (
        [f"{limit:g} s", solver, sum(map(len, runs.values())), *summary(runs)]
        for (limit, solver), runs in results.items()
    )
    print(markdown_table(["Limit", "Solver", "Runs", *SUMMARY_HEADER], rows))
    limits = sorted({limit for limit, _ in results})
    gaps = {name: [(t, mean_above_best_known(results[t, name])) for t in limits] for name in SOLVERS}
    plot_gaps(gaps, plot)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="instances, or patterns such as '27-*'; all by default")
    parser.add_argument("--rows", type=Path, required=True, help="the CSV file that keeps every run")
    parser.add_argument("--redraw", action="store_true", help="run nothing, and report on --rows")
    parser.add_argument("--seconds", type=float, nargs="+", default=[0.1, 1.0, 10.0], help="time limits")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument(
        "--fewer-seeds",
        type=float,
        nargs=2,
        action="append",
        default=[],
        metavar=("SECONDS", "COUNT"),
        help="at this limit, use only the first COUNT seeds",
    )
    parser.add_argument("--plot", type=Path, default=PLOT, help="where the plot goes")
    arguments = parser.parse_args()
    seeds = dict.fromkeys(arguments.seconds, arguments.seeds)
    for limit, count in arguments.fewer_seeds:
        if limit not in seeds or count < 1:
            parser.error("--fewer-seeds takes one of --seconds, and a count from 1 up")
        seeds[limit] = arguments.seeds[: int(count)]
    if not arguments.redraw:
        record(race(instances(arguments.names), seeds), arguments.rows)
    report(recorded(arguments.rows), arguments.plot)


if __name__ == "__main__":
    main()
