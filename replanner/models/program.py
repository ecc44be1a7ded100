"""A cvxpy model as matrices, which can be relaxed, fixed and solved again without compiling anew."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from replanner.budget import Budget
from replanner.models.highs import Flags, Floats, Indices, Job, Options, Outcome, run_here
from replanner.models.isolated import run_isolated

Expression: TypeAlias = Any
"""A cvxpy expression, variable or constraint, or an array in place of one. cvxpy is not typed."""

ISOLATE_ABOVE_NONZEROS = 20_000
"""Below this, the steps that HiGHS cannot interrupt take less time than starting a process."""
UNHURRIED_ABOVE_NONZEROS = 200_000
"""The same with no deadline to keep: below this, a stop still takes effect within a few seconds."""
INTERIOR_ABOVE_NONZEROS = 30_000
_LARGEST_OPTION = 2**31 - 1


@dataclass(frozen=True)
class Program:
    """Minimise `offset + cost @ x`, with `matrix @ x` and `x` between their bounds."""

    offset: float
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    matrix: sparse.csc_array
    row_lower: Floats
    row_upper: Floats

    def objective(self, values: Floats) -> float:
        return self.offset + float(self.cost @ values)

    def integer_only(self, columns: Indices) -> "Program":
        """The relaxation in which no other column need be whole."""
        integer = np.zeros_like(self.integer)
        integer[columns] = self.integer[columns]
        return replace(self, integer=integer)

    def fixing(self, columns: Indices, values: Floats) -> "Program":
        """With `columns` held at their entries in `values`, rounded."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = values[columns].round()
        return replace(self, lower=lower, upper=upper)

    def solve(
        self,
        start: Floats | None,
        budget: Budget,
        options: Options | None = None,
        on_solution: Callable[[Floats], object] = lambda _values: None,
    ) -> Outcome:
        """`budget.iterations` limits the nodes of the search tree. The outcome is HiGHS's word, unchecked."""
        if budget.spent or budget.iterations == 0:
            return Outcome()
        settings = {
            "time_limit": budget.seconds_left,
            "mip_max_nodes": min(budget.iterations or _LARGEST_OPTION, _LARGEST_OPTION),
            "random_seed": budget.seed % _LARGEST_OPTION,
            "mip_rel_gap": 0.0,
            # It only looks for a first solution, and takes longer than all the rest on a small program.
            "mip_heuristic_run_feasibility_jump": False,
            # The simplex method takes many times as long over the first relaxation of a large program.
            "mip_lp_solver": "ipx" if self.matrix.nnz > INTERIOR_ABOVE_NONZEROS else "simplex",
            **(options or {}),
        }

        def on_news(news: Outcome) -> None:
            if news.values is not None:
                on_solution(news.values)

        largest_here = ISOLATE_ABOVE_NONZEROS if budget.deadline < np.inf else UNHURRIED_ABOVE_NONZEROS
        run = run_isolated if self.matrix.nnz > largest_here else run_here
        return run(self._job(start, settings), lambda: budget.spent, on_news)

    def _job(self, start: Floats | None, options: Options) -> Job:
        return Job(
            offset=self.offset,
            cost=self.cost,
            lower=self.lower,
            upper=self.upper,
            row_lower=self.row_lower,
            row_upper=self.row_upper,
            column_starts=self.matrix.indptr.astype(np.int32),
            rows=self.matrix.indices.astype(np.int32),
            coefficients=self.matrix.data,
            integer=self.integer,
            start=start,
            options=options,
        )


class Compiled:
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
        self.program = Program(offset, data["c"], lower, upper, integer, matrix, row_lower, data["b"])

    def columns(self, variable: Expression) -> Indices:
        return np.arange(variable.size) + self._first_column.get(variable.id, 0)

    def values(self, by_variable: Iterable[tuple[Expression, ArrayLike]]) -> Floats:
        values = np.zeros(len(self.program.cost))
        for variable, entries in by_variable:
            values[self.columns(variable)] = np.ravel(entries, order="F")
        return values
