"""Compiles a cvxpy model to a program, which can be relaxed, fixed and solved again without cvxpy."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import cvxpy as cp
import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from replanner.solvers.milp.highs import Floats, Indices, Program

Expression: TypeAlias = Any
"""A cvxpy expression, variable or constraint, or an array in place of one. cvxpy is not typed."""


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
