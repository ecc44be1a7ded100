"""Runs HiGHS within a budget: in this process or, for a large program, in one that can be killed."""

from collections.abc import Callable

import numpy as np

from replanner.solvers.budget import Budget
from replanner.solvers.milp.child_process import run_in_child
from replanner.solvers.milp.highs import Floats, HighsInput, HighsResult, Options, Program, run_here

ISOLATE_ABOVE_NONZEROS = 20_000
"""The size above which HiGHS runs in a child process, which can be killed at the deadline.

Below it, the steps that HiGHS cannot interrupt take less time than starting a process.
"""
ISOLATE_WITHOUT_DEADLINE_ABOVE_NONZEROS = 200_000
"""The same size with no deadline to keep. Below it, a stop still takes effect within a few seconds."""
INTERIOR_ABOVE_NONZEROS = 30_000
_LARGEST_OPTION = 2**31 - 1


def solve_program(
    program: Program,
    start: Floats | None,
    budget: Budget,
    options: Options | None = None,
    on_solution: Callable[[Floats], object] = lambda _values: None,
) -> HighsResult:
    """Run HiGHS. `budget.iterations` limits the nodes of its tree. The result is not checked here."""
    if budget.spent or budget.iterations == 0:
        return HighsResult()
    settings = {
        "time_limit": budget.seconds_left,
        "mip_max_nodes": min(budget.iterations or _LARGEST_OPTION, _LARGEST_OPTION),
        "random_seed": budget.seed % _LARGEST_OPTION,
        "mip_rel_gap": 0.0,
        # It only looks for a first solution, and takes longer than all the rest on a small program.
        "mip_heuristic_run_feasibility_jump": False,
        # The simplex method takes many times as long over the first relaxation of a large program.
        "mip_lp_solver": "ipx" if len(program.coefficients) > INTERIOR_ABOVE_NONZEROS else "simplex",
        **(options or {}),
    }

    def on_progress(progress: HighsResult) -> None:
        if progress.values is not None:
            on_solution(progress.values)

    timed = budget.deadline < np.inf
    largest_here = ISOLATE_ABOVE_NONZEROS if timed else ISOLATE_WITHOUT_DEADLINE_ABOVE_NONZEROS
    run = run_in_child if len(program.coefficients) > largest_here else run_here
    return run(HighsInput(program, start, settings), lambda: budget.spent, on_progress)
