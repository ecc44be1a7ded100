"""Seconds and peak memory of one replication, each in a fresh process. About 3 minutes."""

import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from benchmarks.svpp import markdown_table
from digital_twin.scenario import load_scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.study.case import Case, replicate

FLEETS = {"specialist": Fleet("specialist", 33, oilers=9), "multiproduct": Fleet("multiproduct", 33)}
RUNS = (
    ("specialist", "fifo", 270, "3 s"),
    ("multiproduct", "fifo", 270, "3 s"),
    ("multiproduct", "fifo", 2700, "the memory of 270 days"),
    ("multiproduct", "rolling", 27, ""),
    ("multiproduct", "rolling", 270, "100 s, and the memory of 27 days"),
)


def measured(fleet: str, policy: str, days: float) -> tuple[float, float]:
    """Seconds and megabytes. A first day loads and compiles what the policy needs."""
    scenario = load_scenario()
    replicate(Case(scenario, FLEETS[fleet], policy, days=1, warmup_days=0), seed=0)
    began = time.perf_counter()
    replicate(Case(scenario, FLEETS[fleet], policy, days=days * 2 / 3, warmup_days=days / 3), seed=0)
    return time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> None:
    rows = []
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as fresh:
        # The compiler's memory must not count as a short run's.
        fresh.submit(measured, "multiproduct", "rolling", 1).result()
        for fleet, policy, days, target in RUNS:
            seconds, megabytes = fresh.submit(measured, fleet, policy, days).result()
            rows.append((f"{fleet}, {policy}", f"{days:,}", f"{seconds:.1f}", f"{megabytes:.0f}", target))
    print(markdown_table(("Strategy", "Days with warm-up", "Seconds", "Peak MB", "Target"), rows))


if __name__ == "__main__":
    main()
