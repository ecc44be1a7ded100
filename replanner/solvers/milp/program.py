"""Compiles a cvxpy model to a program, which can be relaxed, fixed and solved again without cvxpy."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from replanner.solvers.budget import Budget
from replanner.solvers.milp.child_process import run_in_child
from replanner.solvers.milp.highs import Floats, HighsInput, HighsResult, Indices, Options, Program, run_here

Expression: TypeAlias = Any
"""A cvxpy expression, variable or constraint, or an array in place of one. cvxpy is not typed."""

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


class CompiledModel:
    """A model's program, and where in it each cvxpy variable went."""

    def __init__(self, objective: Expression, constraints: Iterable[Expression]) -> None:
        model = cp.Problem(cp.Minimize(objective), [rows for rows in constraints if rows.size])
        data, _, inverse = model.get_problem_data(cp.HIGHS)
        self._first_column: Mapping[int, int] = data["param_prob"].var_id_to_col
        width = len(data["c"])
        lower = np.full(width, -np.inf) if data["lower_bounds"] is None else data["lower_bounds"].copy()
        upper = np.full(width, np.inf) if data["upper_bounds"] is None else data["upper_bounds"].copy()
        integer = np.zeros(width, dtype=bool)
        integer[data["bool_vars_idx"]] = True
        lower[integer], upper[integer] = 0, 1
        row_lower = np.where(np.arange(len(data["b"])) < data["dims"].zero, data["b"], -np.inf)
        matrix = sparse.csc_array(data["A"])
        matrix.eliminate_zeros()
        offset = float(inverse[-1]["offset"])
        by_columns = matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data
        self.program = Program(offset, data["c"], lower, upper, row_lower, data["b"], *by_columns, integer)

    def columns(self, variable: Expression) -> Indices:
        return np.arange(variable.size) + self._first_column.get(variable.id, 0)

    def values(self, by_variable: Iterable[tuple[Expression, ArrayLike]]) -> Floats:
        values = np.zeros(len(self.program.cost))
        for variable, entries in by_variable:
            values[self.columns(variable)] = np.ravel(entries, order="F")
        return values
