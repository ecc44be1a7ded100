"""How soon `auto` matches what other solvers reach in a minute: `python -m benchmarks.peers`.

Needs the `bench` extra. Every peer starts from the FIFO plan and has the machine to itself. `auto` starts
from nothing, and is given ever longer time limits, because it paces its search by the limit.
"""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from benchmarks.cost_plot import Trace, plot_costs
from benchmarks.svpp import Instance, instances, markdown_table
from replanner import solve
from replanner.solvers.solve import prepare

INSTANCES = ("K5-C30-V6-P4", "K16-C90-V14-P3", "K23-C120-V36-P4")
PEERS = ("milp-thesis", "rf-2s", "CP-SAT")
AUTO_LIMITS_SECONDS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 5, 10)
PLOTTED_SECONDS = 2
SEEDS = (0, 1, 2)
PLOT = Path(__file__).parents[1] / "docs" / "images" / "peers.svg"


def run_peer(instance: Instance, peer: str, seconds: float) -> Trace:
    """Each new best cost with its time; the last is the checker's."""
    problem = instance.problem()
    if peer == "CP-SAT":
        from benchmarks.cp_sat import solve_with_cp_sat
    else:
        prepare(peer)
    began = time.perf_counter()
    trace: Trace = []

    def note(cost: float) -> None:
        trace.append((time.perf_counter() - began, cost))

    start = solve(problem, "fifo")
    note(start.cost)
    if peer == "CP-SAT":
        plan = solve_with_cp_sat(problem, start, seconds, note)
    else:
        plan = solve(problem, peer, time_limit=seconds, start=start, on_progress=note)
    return [*trace[:-1], (trace[-1][0], instance.checked_cost(plan))]


def in_own_process(instance: Instance, peer: str, seconds: float) -> Trace:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(run_peer, instance, peer, seconds).result()


def run_auto(instance: Instance, target: float, longest_seconds: float) -> Trace:
    """For each time limit until `target` is met: the seeds' median time taken, and median cost."""
    trace: Trace = []
    for limit in (limit for limit in AUTO_LIMITS_SECONDS if limit <= longest_seconds):
        seconds, costs = [], []
        for seed in SEEDS:
            problem, began = instance.problem(), time.perf_counter()
            plan = solve(problem, "auto", time_limit=limit, seed=seed)
            seconds.append(time.perf_counter() - began)
            costs.append(instance.checked_cost(plan))
        trace.append((median(seconds), median(costs)))
        if limit >= PLOTTED_SECONDS and min(cost for _, cost in trace) <= target:
            break
    return trace


def comparison(peer: Trace, auto: Trace, given_seconds: float) -> list[object]:
    reached, cost = peer[-1]
    matched = min((seconds for seconds, own in auto if own <= cost), default=None)
    if matched is None:
        return [cost, f"{reached:.1f} s", f"not in {auto[-1][0]:.1f} s", "", ""]
    ratios = (f"{seconds / matched:,.0f}x" for seconds in (given_seconds, reached))
    return [cost, f"{reached:.1f} s", f"{matched:.2f} s", *ratios]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=INSTANCES, help="instances")
    parser.add_argument("--seconds", type=float, default=60.0, help="the time limit of each peer")
    parser.add_argument("--plot", type=Path, default=PLOT, help="where the plot goes")
    arguments = parser.parse_args()
    chosen, began = instances(arguments.names), time.perf_counter()
    prepare("auto")
    preparing_seconds = time.perf_counter() - began
    traces, rows = {}, []
    for instance in chosen:
        peers = {peer: in_own_process(instance, peer, arguments.seconds) for peer in PEERS}
        auto = run_auto(instance, min(trace[-1][1] for trace in peers.values()), arguments.seconds)
        rows += [[instance.name, peer, *comparison(peers[peer], auto, arguments.seconds)] for peer in PEERS]
        traces[instance.name] = {"auto": auto, **peers}
    header = ["Instance", "Peer", "Its cost", "Reached after", "`auto` matches it in"]
    print(markdown_table([*header, f"Sooner than {arguments.seconds:g} s", "Sooner than reached"], rows))
    print(f"\nNot counted: {preparing_seconds:.1f} s to compile `auto` or load it from its cache.")
    plot_costs(traces, arguments.seconds, arguments.plot)


if __name__ == "__main__":
    main()
