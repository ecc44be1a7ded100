"""`psvplan solve`."""

import gc
import json
import time
from pathlib import Path
from typing import Annotated

import typer

from daemon.cli.shared import options
from replanner.errors import InputError
from replanner.solvers.catalogue import METHOD_NAMES

FREE_LOADING_SECONDS = 0.6
"""Time spent loading the method and the tables beyond this is taken off the time limit."""
LONGEST_LOADING_SECONDS = 3.0
"""Loading that takes longer than this is a first compilation, which is not taken off the limit."""


@options.convention_flags()
def solve(
    flags: options.Flags,
    tables: options.Tables,
    method: Annotated[str, typer.Option(help=f"One of {', '.join(METHOD_NAMES)}.")] = "auto",
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", show_default="5, unless --iterations is given")
    ] = None,
    iterations: Annotated[
        int | None,
        typer.Option(help="Stop after this many steps. With no time limit, the seed fixes the plan."),
    ] = None,
    seed: int = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print the whole plan as JSON.")] = False,
    html: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the board as one file.")
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="Also write the manifests: to .xlsx, .csv or a new folder."),
    ] = None,
    start: Annotated[
        str | None,
        typer.Option(metavar="TIME", help="Plan as of this time, in RFC 3339.", show_default="now"),
    ] = None,
    config: options.ConfigFile = None,
) -> None:
    """Make one plan from tables. Ctrl-C gives the best plan so far.

    Example: psvplan solve base/ --out plan.xlsx
    Example: psvplan solve instance/ --time-limit 5 --html plan.html
    """
    began = time.monotonic()
    import replanner
    from daemon.cli.shared.table_source import TableSource, start_time
    from daemon.cli.solving.solve_input import task_of
    from daemon.cli.solving.solve_output import print_plan, progress, write_board
    from daemon.runtime.signals import stop_requests
    from replanner.solvers.solve import prepare, seconds_allowed
    from replanner.tables.writing.plan_files import check_target, write_plan

    if html is not None and not html.parent.is_dir():
        raise InputError(f"cannot write {html}: {html.parent} is not a folder")
    if out is not None:
        check_target(out)
    seconds = seconds_allowed(time_limit, iterations)
    source = TableSource.at(tables, config, flags)
    task = task_of(source, start_time(start))
    prepare(method, task.problem.rules)
    if seconds is not None:
        seconds = _limit_after_loading(seconds, time.monotonic() - began)
    # Keeps the garbage collector from scanning all that numba or cvxpy loaded, now and at exit.
    gc.freeze()
    with stop_requests() as stop, progress(method, seconds) as report:
        plan = replanner.solve(
            task.problem,
            method,
            time_limit=seconds,
            iterations=iterations,
            seed=seed,
            start=task.fallback,
            stop=stop,
            on_progress=report,
        )
    document = task.document(plan)
    if as_json:
        print(json.dumps(document))
    else:
        print_plan(document, source.conventions.timezone)
    if html is not None:
        write_board(document, task.now, tables.resolve().name, html)
    if out is not None:
        write_plan(document, out, source.conventions)


def _limit_after_loading(seconds: float, loading_seconds: float) -> float:
    if not FREE_LOADING_SECONDS < loading_seconds < LONGEST_LOADING_SECONDS:
        return seconds
    return max(seconds / 2, seconds - loading_seconds + FREE_LOADING_SECONDS)
