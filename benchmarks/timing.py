"""Plain tables as `psvplan solve` reads them, and a solve with a clock on it."""

import gc
import time
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from daemon.cli.shared.table_source import TableSource
from daemon.cli.solving.solve_input import Task, task_of
from replanner import Plan, Problem, solve
from replanner.solvers.solve import prepare


def task_at(folder: Path, start: datetime | None = None) -> Task:
    return task_of(TableSource.at(folder, None, {}), start)


def timed_solve(problem: Problem, seconds: float, seed: int, threads: int = 2) -> tuple[Plan, float]:
    """`auto`'s plan, and the seconds that all of `solve` took. Loading the compiled search is not counted."""
    prepare("auto", problem.rules)
    gc.freeze()  # As the command does, so that no collection scans all that numba loaded.
    # A copy has none of the cached properties that reading, or an earlier run, worked out.
    fresh, began = replace(problem), time.perf_counter()
    plan = solve(fresh, time_limit=seconds, seed=seed, threads=threads)
    taken = time.perf_counter() - began
    gc.unfreeze()
    return plan, taken
