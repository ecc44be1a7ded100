"""A mixed-integer program as HiGHS takes it, and one run of HiGHS in this process."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Options = Mapping[str, bool | int | float | str]


@dataclass(frozen=True)
class Program:
    """Minimise `offset + cost @ x`, with `matrix @ x` and `x` between their bounds."""

    offset: float
    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    column_starts: NDArray[np.int32]
    rows: NDArray[np.int32]
    coefficients: Floats
    """These three are the matrix, by columns. As plain arrays, they spare a child process loading scipy."""
    integer: Flags

    def integer_only(self, columns: Indices) -> "Program":
        """The relaxation in which no other column need be whole."""
        integer = np.zeros_like(self.integer)
        integer[columns] = self.integer[columns]
        return replace(self, integer=integer)

    def fixing(self, columns: Indices, values: Floats) -> "Program":
        """The program with `columns` held at their entries in `values`, rounded."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = values[columns].round()
        return replace(self, lower=lower, upper=upper)


class HighsInput(NamedTuple):
    program: Program
    start: Floats | None
    """A feasible solution, if one is known."""
    options: Options


class HighsResult(NamedTuple):
    """The best values so far, if any, and a lower bound on the program's objective."""

    values: Floats | None = None
    bound: float = -math.inf
    optimal: bool = False


ShouldStop = Callable[[], bool]
OnProgress = Callable[[HighsResult], None]


def run_here(job: HighsInput, should_stop: ShouldStop, on_progress: OnProgress) -> HighsResult:
    """Solve a program. `on_progress` gets each better solution and, without values, each better bound."""
    highs = _loaded(*job)
    bound = -math.inf

    def check(event: Any) -> None:
        nonlocal bound
        if event.data_out.mip_dual_bound > bound:
            bound = event.data_out.mip_dual_bound
            on_progress(HighsResult(bound=bound))
        if should_stop():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(check)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: on_progress(HighsResult(np.array(event.data_out.mip_solution), bound))
    )
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
        # Another user of HiGHS in this process has sized its thread pool, and HiGHS refuses any other size.
        highs.setOptionValue("threads", 0)
        highs.run()
    result = _result(highs, is_mixed=bool(job.program.integer.any()))
    highs.clearCallbacks()
    return result


def _loaded(program: Program, start: Floats | None, options: Options) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses {name} = {value!r}")
    sizes = len(program.cost), len(program.row_lower), len(program.coefficients)
    form = int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize)
    bounds = program.lower, program.upper, program.row_lower, program.row_upper
    matrix = program.column_starts, program.rows, program.coefficients
    model = *sizes, *form, program.offset, program.cost, *bounds, *matrix, program.integer.astype(np.int32)
    highs.passModel(*model)
    if start is not None and program.integer.any():
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    return highs


def _result(highs: highspy.Highs, is_mixed: bool) -> HighsResult:
    info, status = highs.getInfo(), highs.getModelStatus()
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return HighsResult()
    optimal = status == highspy.HighsModelStatus.kOptimal
    linear_bound = info.objective_function_value if optimal else -math.inf
    bound = info.mip_dual_bound if is_mixed else linear_bound
    return HighsResult(np.array(highs.getSolution().col_value), bound, optimal)
