"""One run of HiGHS, in this process."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Options = Mapping[str, bool | int | float | str]


class Job(NamedTuple):
    """A program as plain arrays, its matrix by columns, with a feasible start if one is known."""

    offset: float
    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    column_starts: NDArray[np.int32]
    rows: NDArray[np.int32]
    coefficients: Floats
    integer: Flags
    start: Floats | None
    options: Options


class Outcome(NamedTuple):
    """The best values so far, if any, and a lower bound on the program's objective."""

    values: Floats | None = None
    bound: float = -math.inf
    optimal: bool = False


def run_here(job: Job, should_stop: Callable[[], bool], on_news: Callable[[Outcome], None]) -> Outcome:
    """`on_news` hears of each better solution and, without values, of each better bound."""
    highs = _loaded(job)
    bound = -math.inf

    def check(event: Any) -> None:
        nonlocal bound
        if event.data_out.mip_dual_bound > bound:
            bound = event.data_out.mip_dual_bound
            on_news(Outcome(bound=bound))
        if should_stop():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(check)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: on_news(Outcome(np.array(event.data_out.mip_solution), bound))
    )
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
        # Another user of HiGHS in this process has sized its thread pool, and HiGHS refuses any other size.
        highs.setOptionValue("threads", 0)
        highs.run()
    outcome = _outcome(highs, is_mixed=bool(job.integer.any()))
    highs.clearCallbacks()
    return outcome


def _loaded(job: Job) -> highspy.Highs:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **job.options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses {name} = {value!r}")
    highs.passModel(
        len(job.cost),
        len(job.row_lower),
        len(job.coefficients),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        job.offset,
        job.cost,
        job.lower,
        job.upper,
        job.row_lower,
        job.row_upper,
        job.column_starts,
        job.rows,
        job.coefficients,
        job.integer.astype(np.int32),
    )
    if job.start is not None and job.integer.any():
        highs.setSolution(len(job.start), np.arange(len(job.start), dtype=np.int32), job.start)
    return highs


def _outcome(highs: highspy.Highs, is_mixed: bool) -> Outcome:
    info, status = highs.getInfo(), highs.getModelStatus()
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Outcome()
    optimal = status == highspy.HighsModelStatus.kOptimal
    linear_bound = info.objective_function_value if optimal else -math.inf
    bound = info.mip_dual_bound if is_mixed else linear_bound
    return Outcome(np.array(highs.getSolution().col_value), bound, optimal)
